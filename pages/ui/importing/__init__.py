"""The Import section of the Data page."""
