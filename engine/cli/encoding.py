"""Text for an output that can't hold every character, as when Windows redirects it in a code page such as cp1252."""

PLAIN_SIGNS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "→": "->",
    "∞": "infinity",
    "≤": "<=",
    "≥": ">=",
    "…": "...",
    "’": "'",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
}


def writable(text: str, encoding: str) -> str:
    """A sign that the encoding lacks is spelt plainly, and any other character by its number, so none is lost."""
    for sign, plain in PLAIN_SIGNS.items():
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, plain)
    return text.encode(encoding, "backslashreplace").decode(encoding)
