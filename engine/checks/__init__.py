"""What is wrong with a pack, and what is probably not what was meant."""
