"""Layout and state that the pages share. No planning logic lives here."""
