"""Pack to mixed-integer program. No solver is imported here."""
