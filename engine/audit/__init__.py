"""A second opinion on every plan. It reads the pack and the plan's tables, and nothing of the network or the model."""
