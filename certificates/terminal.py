"""Text from users' files must not act on the terminal that shows it."""


def printable(text: str) -> str:
    """`text` with control characters, line breaks and invisible characters written as escapes."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
