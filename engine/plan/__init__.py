"""Solution to audited plan: plain tables and numbers."""
