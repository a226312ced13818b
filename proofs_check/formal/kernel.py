"""Have Coq check theorems. It works on a copy of the development, as the installed one may be read-only."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from proofs_check.formal import sources
from proofs_check.formal.theorems import Theorem

STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
    "Classical_Prop.classic",
}
"""Coq's library builds the real numbers on the first three. The last is the law of the excluded middle."""

INSTALLATION = (
    "--formal needs Coq, but coqc is not on the PATH. Install it with `apt install coq`, `brew install coq` or "
    "`opam install coq`. The proofs were written for version 8.16"
)


@dataclass(frozen=True)
class Recheck:
    """This is what Coq said of one theorem. It is kernel-checked if there is no error."""

    theorem: Theorem
    axioms: tuple[str, ...] = ()
    error: str | None = None


class RejectedError(Exception):
    """Coq did not accept a file."""


def is_installed() -> bool:
    return shutil.which("coqc") is not None


def recheck(theorems: Mapping[str, Theorem], seconds: float = 600) -> dict[str, Recheck]:
    """Compile what these theorems need, and check each one. Each call of Coq may take this many seconds."""
    with tempfile.TemporaryDirectory(prefix="btb-formal-") as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        build = _Build(Path(folder), pool, seconds)
        try:
            audits = {claim: build.audit(f"Audit{i}", theorem) for i, (claim, theorem) in enumerate(theorems.items())}
            return {claim: _outcome(theorems[claim], audit) for claim, audit in audits.items()}
        finally:
            pool.shutdown(cancel_futures=True)


def read_axioms(output: str) -> tuple[str, ...]:
    r"""Read the answer to `Print Assumptions`, and refuse anything in it but the standard axioms.

    >>> read_axioms("Axioms:\nClassical_Prop.classic\n  : forall P : Prop, P \\/ ~ P\n")
    ('Classical_Prop.classic',)
    """
    heading, *entries = re.split(r"\n(?=\S)", output.strip())
    if heading != ("Axioms:" if entries else "Closed under the global context"):
        raise RejectedError(f"Coq's list of axioms begins with {heading!r}")
    # Coq also lists here each definition for which one of its checks was switched off.
    axioms = sorted(entry.split()[0] for entry in entries)
    if others := [name for name in axioms if name not in STANDARD_AXIOMS or name.partition(".")[0] in sources.FILES]:
        raise RejectedError(f"the proof assumes {', '.join(others)}")
    return tuple(axioms)


def _outcome(theorem: Theorem, audit: Future[str]) -> Recheck:
    try:
        return Recheck(theorem, axioms=read_axioms(audit.result()))
    except RejectedError as error:
        return Recheck(theorem, error=str(error))


class _Build:
    """Each file is queued after those that it loads, so a thread only ever waits for work that has begun."""

    def __init__(self, folder: Path, pool: ThreadPoolExecutor, seconds: float) -> None:
        self._folder, self._pool, self._seconds = folder, pool, seconds
        self._modules: dict[str, Future[str]] = {}

    def audit(self, name: str, theorem: Theorem) -> Future[str]:
        """Queue a file that proves the theorem's goals and prints their axioms, under their qualified names."""
        goals = theorem.goals()
        needed = sorted({"Formulas" if theorem.ties else "Notation", *re.findall(r"\b([A-Z]\w+)\.\w", str(goals))})
        # Nothing of proofs/ is imported, since its names and notations could change what a goal means.
        lines = [f"From BTB Require {' '.join(needed)}.", "Module Goals.", "Import Notation."]
        lines += [f"Lemma goal{i} : {goal}.\nProof. {tactic}. Qed." for i, (goal, tactic) in enumerate(goals)]
        lines += [f"Definition all := ({', '.join(f'goal{i}' for i in range(len(goals)))}).", "End Goals."]
        return self._queue(Path(f"{name}.v"), "\n".join([*lines, "Print Assumptions Goals.all.\n"]), needed)

    def _module(self, module: str) -> Future[str]:
        if module not in self._modules:
            text = (sources.FOLDER / sources.FILES[module]).read_text(encoding="utf-8")
            # In a subfolder, the module would lose to a compiled one of its name that is installed elsewhere.
            self._modules[module] = self._queue(Path(f"{module}.v"), text, sources.requirements(module))
        return self._modules[module]

    def _queue(self, path: Path, text: str, needed: Iterable[str]) -> Future[str]:
        (self._folder / path).write_text(text, encoding="utf-8")
        return self._pool.submit(self._compile, path, list(map(self._module, needed)))

    def _compile(self, path: Path, needed: list[Future[str]]) -> str:
        for module in needed:
            module.result()
        command = ["coqc", "-q", "-noglob", "-w", "none", "-R", ".", "BTB", str(path)]
        try:
            done = subprocess.run(
                command,
                cwd=self._folder,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=self._seconds,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise RejectedError(f"Coq did not finish {path}: {error}") from None
        if done.returncode:
            raise RejectedError(" ".join(done.stderr.split()) or f"Coq failed on {path}")
        return done.stdout
