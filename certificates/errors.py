"""The one error that bad input raises."""

_LONGEST_QUOTE = 80


class InputError(ValueError):
    """A file that cannot be read as what it should be. Prints as "file:line: cause".

    >>> print(InputError("the file is empty", "plan.lp", 1))
    plan.lp:1: the file is empty
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        return located(self.cause, self.source, self.line)


def located(message: str, source: str | None, line: int | None) -> str:
    if source is None:
        return message if line is None else f"line {line}: {message}"
    return f"{source}: {message}" if line is None else f"{source}:{line}: {message}"


def quoted(text: str) -> str:
    """A piece of a user's file for a message, cut short if it is long."""
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}...'"
