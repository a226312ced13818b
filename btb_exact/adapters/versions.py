"""The releases of each modelling tool that its adapter can read. pyproject.toml states the same ranges."""

import re

SUPPORTED = {
    "cobra": ("0.29", None),
    "cvxpy": ("1.9", None),
    "highspy": ("1.14", "2"),
    "optlang": ("1.8", None),
    "pulp": ("3.0", "4"),
    "pyomo": ("6.8", None),
}
"""The first release that is supported, and the first later one that is not."""


def require_supported(tool: str) -> None:
    """Raise ImportError for another release, before it fails somewhere inside the adapter."""
    from importlib import metadata

    try:
        found = metadata.version(tool)
    except metadata.PackageNotFoundError:  # The import that follows says so, or finds a copy that is not installed.
        return
    first, beyond = SUPPORTED[tool]
    if _release(found) < _release(first) or (beyond and _release(found) >= _release(beyond)):
        wanted = f"{tool}>={first}" + f",<{beyond}" * bool(beyond)
        raise ImportError(f"btb-exact does not support version {found} of {tool}: pip install '{wanted}'", name=tool)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]
