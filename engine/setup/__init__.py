"""From a few answers about a mill to a pack that solves."""
