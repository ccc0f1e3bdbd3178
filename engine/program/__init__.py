"""A mixed-integer program as arrays, and what can be worked out from those alone. It knows nothing of mills."""
