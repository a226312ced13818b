"""What a program can rely on, as a set of facts. `python -m tests.release.surface FOLDER` records a release's."""

import dataclasses
import importlib
import inspect
import json
import sys
from enum import Enum
from pathlib import Path

import click

from tests.support import ROOT, btb, btb_proofs

WORKSHOP = "examples/workshop.mps"
IMPORTS = {
    "btb_exact": None,
    **{f"btb_exact.adapters.{tool}": ["ExactSolver"] for tool in ("cvxpy", "pulp", "pyomo")},
    "btb_exact.auditing": None,
    "btb_exact.solutions": None,
    "btb_exact.vipr": ["vipr_text"],
    "certificates": None,
    "proofs_check": None,
    "proofs_check.strategies": None,
}
_QUICK = "--seeds 2 --jobs 1"
JSON_COMMANDS = {
    "solve": f"btb solve {WORKSHOP} --values",
    "verify": "btb verify examples/certificates/plan.lp examples/certificates/optimal.json",
    "verify-invalid": "btb verify examples/certificates/plan.lp examples/certificates/tolerance.json --feas-tol 0",
    "audit": f"btb audit {WORKSHOP} examples/solutions/workshop.sol",
    "audit-invalid": "btb audit examples/solutions/narrow.lp examples/solutions/narrow.sol",
    "compare": "btb compare examples/treasury.lp --jobs 1",
    "measure": f"btb measure {WORKSHOP} --directions 2 {_QUICK}",
    "shadow": f"btb shadow {WORKSHOP} --output {{folder}}/shadow.svg",
    "tolerance": f"btb experiment tolerance {WORKSHOP} --feas-tol 1e-2 1e-4 {_QUICK}",
    "polygon": f"btb experiment polygon --sides 30 --feas-tol 0.1 0.01 {_QUICK}",
    "width": f"btb experiment width {WORKSHOP} --directions 2 {_QUICK}",
    "perturbation": f"btb experiment perturbation {WORKSHOP} {_QUICK}",
    "explain": "btb explain examples/certificates/shortage.lp",
    "explain-ranges": f"btb explain {WORKSHOP} --ranges",
    "ledger": f"btb ledger {WORKSHOP} --jobs 1",
    "scaling": f"btb experiment scaling {WORKSHOP} --directions 2 {_QUICK}",
    "proofs": "btb-proofs lem:N --jobs 1",
    "proofs-list": "btb-proofs --list",
}
TRACES = {
    "workshop-0": [WORKSHOP],
    "treasury-1": ["examples/treasury.lp", "--seed", "1", "--feas-tol", "1e-9"],
    "cube-2": ["docs/data/cube.lp", "--seed", "2", "--perturbation", "uniform"],
    "rows-0": ["tests/data/release/generated.lp", "--auxiliary", "rows"],
    "self-dual-0": ["tests/data/release/generated.lp", "--start", "self-dual"],
    **{f"generated-{seed}": ["tests/data/release/generated.lp", "--seed", str(seed)] for seed in range(3)},
}
CAMPAIGN = ["experiment", "polygon", "--sides", 30, "--feas-tol", 0.1, "--seeds", 1]


def python_facts():
    for module_name, names in IMPORTS.items():
        module = importlib.import_module(module_name)
        for name in names or module.__all__:
            yield f"{module_name}.{name}"
            yield from _member_facts(f"{module_name}.{name}", getattr(module, name))


def _member_facts(name, value):
    if isinstance(value, type) and issubclass(value, Enum):
        yield from (f"{name}.{member.name} = {member.value!r}" for member in value)
        return
    if name.endswith("ExactSolver"):  # Its other members are the tool's own.
        return
    if isinstance(value, type):
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        yield from (f"{name}.{member}" for member in {*fields, *dir(value)} if not member.startswith("_"))
    if inspect.isfunction(value) or isinstance(value, type):
        for position, parameter in enumerate(inspect.signature(value).parameters.values()):
            if parameter.kind is not parameter.VAR_POSITIONAL:
                yield f"{name}({parameter.name}=)"
            if parameter.kind is not parameter.KEYWORD_ONLY:
                yield f"{name}({parameter.name} at {position})"
            if parameter.default is not parameter.empty:
                yield f"{name}({parameter.name} is optional)"
            if isinstance(parameter.default, str | int):
                yield f"{name}({parameter.name}={parameter.default!r})"


def flag_facts():
    from btb_exact.cli import btb as group
    from proofs_check.cli import command

    yield from _flags("btb", group)
    yield from _flags("btb-proofs", command)


def _flags(name, command):
    yield name
    for option in command.params:
        if isinstance(option, click.Option):
            yield from (f"{name} {flag}" for flag in option.opts + option.secondary_opts)
            yield from (f"{name} {option.opts[-1]} {choice}" for choice in getattr(option.type, "choices", ()))
    if isinstance(command, click.Group):
        for child in command.list_commands(click.Context(command)):
            yield from _flags(f"{name} {child}", command.get_command(click.Context(command), child))


def json_facts(name, folder):
    program, *arguments = (word.format(folder=folder) for word in JSON_COMMANDS[name].split())
    done = (btb if program == "btb" else btb_proofs)(*arguments, "--json", cwd=ROOT)
    return _keys(name, json.loads(done.stdout))


def _keys(prefix, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{prefix}.{key}"
            yield from _keys(f"{prefix}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(f"{prefix}[]", inner)


def write_trace(name, path, *options):
    btb("solve", *TRACES[name], "--trace", path, *options, cwd=ROOT).check_returncode()


def record(folder):
    (folder / "traces").mkdir(parents=True, exist_ok=True)
    facts = {"python": python_facts(), "flags": flag_facts()}
    facts |= {name: json_facts(name, folder) for name in JSON_COMMANDS}
    (folder / "shadow.svg").unlink()
    (folder / "surface.json").write_text(json.dumps({k: sorted(set(v)) for k, v in facts.items()}, indent=0) + "\n")
    for name in TRACES:
        write_trace(name, folder / "traces" / f"{name}.jsonl")
    (folder / "resume.jsonl").unlink(missing_ok=True)
    btb(*CAMPAIGN, "--resume", folder / "resume.jsonl").check_returncode()


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
