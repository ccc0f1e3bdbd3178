"""The sections of the What if, Why and Uncertainty pages."""
