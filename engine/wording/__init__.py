"""Numbers and lists in a mill's words."""
