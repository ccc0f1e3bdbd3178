"""Program to solution. It sees arrays and ranks, never a pack, and is the only importer of OR-Tools."""
