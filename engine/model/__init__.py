"""Networks to one mixed-integer program."""
