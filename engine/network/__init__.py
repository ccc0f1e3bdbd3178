"""The one description of a mill: its activities, balances, limits and switches."""
