"""Files to a pack, and back."""
