"""Files to pack: the schema, reading, checking and scenarios."""
