"""The `fibreplan` command."""
