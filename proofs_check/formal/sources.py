"""Read the Coq files as text. Nothing here checks a proof."""

import re
from pathlib import Path

FOLDER = Path(__file__).parent
FILES = {path.stem: path.relative_to(FOLDER) for path in sorted(FOLDER.glob("*/*.v"))}


def code(module: str) -> str:
    """Return the text of a Coq module without its comments."""
    return re.sub(r"\(\*.*?\*\)", "", (FOLDER / FILES[module]).read_text(encoding="utf-8"), flags=re.DOTALL)


def requirements(module: str) -> list[str]:
    """Return the modules of this development that a module loads."""
    return " ".join(re.findall(r"From BTB Require (?:Import |Export )?([^.]*)\.", code(module))).split()


def assumed_facts(module: str) -> tuple[str, ...]:
    """Return the names in a statement's record of assumed facts.

    >>> assumed_facts("BoundB")
    ('laplace', 'independence', 'memoryless', 'unit_weights', 'least_ratio')
    """
    (record,) = re.findall(r"Record facts : Prop := \{(.*?)\}\.", code(module), flags=re.DOTALL)
    return tuple(field.split()[0] for field in record.split(";"))


def definition(name: str) -> tuple[list[str], str]:
    """Return the variables and the body of a formula, with the other formulas of its module written out.

    >>> definition("Steps.multiplier_threshold")
    (['d'], 'ln (4 / 3) / d')
    """
    module, _, short = name.partition(".")
    pattern = r"Definition (\w+) ((?:\([^:]*: (?:R|nat)\) )+):=\s(.*?)\.\s"
    found = {
        title: (re.sub(r": \w+|[()]", "", binders).split(), " ".join(body.split()))
        for title, binders, body in re.findall(pattern, code(module), flags=re.DOTALL)
    }
    variables, body = found[short]
    for title, (arguments, meaning) in found.items():
        body = body.replace(" ".join([title, *arguments]), f"({meaning})")
    while local := re.match(r"let (\w+) := (.*?) in (.*)", body):
        body = re.sub(rf"\b{local[1]}\b", f"({local[2]})", local[3])
    return variables, body
