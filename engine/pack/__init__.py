"""A mill's data: the schema, tables of cells, scenarios, and the typed view of it all."""
