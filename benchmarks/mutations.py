"""Plant one fault at a time, and see whether a check of `btb-proofs` notices it (POSIX only).

    python benchmarks/mutations.py [--only TEXT] [--verbose]

Each mutant is imported in a child process, so no file changes. It runs the catalogue at quick effort until the first
verdict that differs from the catalogue's, which is when `btb-proofs` exits with an error. The exit status is 1 if
a mutant survives that has no stated excuse. The faults of reasoning need Coq, as `btb-proofs --formal` does.
"""

import argparse
import importlib.machinery
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections import Counter
from multiprocessing.connection import Connection
from pathlib import Path

from mutants import Mutant, all_mutants

_PACKAGES = ("btb_exact", "proofs_check")
_CPU_SECONDS = 5  # For one check; the slowest needs about one.
_LIKELY_METHODS = {
    "bounds": ("derivation", "symbolic"),
    "lemmas": ("derivation", "Arb", "exact", "enumeration", "symbolic", "exact paths"),
    "hypotheses": ("exact", "derivation"),
    "samplers": ("Monte Carlo",),
    "pivots": ("exact paths",),
}


def _import_with(mutant: Mutant) -> None:
    """From here on the project is imported afresh, with the mutant's source for its module."""
    for name in [name for name in sys.modules if name.partition(".")[0] in _PACKAGES]:
        del sys.modules[name]
    get_code = importlib.machinery.SourceFileLoader.get_code

    def mutated(loader: importlib.machinery.SourceFileLoader, name: str) -> object:
        return compile(mutant.source, loader.path, "exec") if name == mutant.module else get_code(loader, name)

    importlib.machinery.SourceFileLoader.get_code = mutated


def _hang(*_: object) -> None:
    raise TimeoutError


def _rejected_by_coq(module: str, old: str, new: str) -> tuple[str, str] | None:
    """Change a statement in a copy of the development, and recheck its theorem."""
    from proofs_check.formal import kernel, sources
    from proofs_check.formal.theorems import THEOREMS

    with tempfile.TemporaryDirectory() as folder:
        sources.FOLDER = Path(shutil.copytree(sources.FOLDER, f"{folder}/formal"))
        path = sources.FOLDER / sources.FILES[module]
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        results = kernel.recheck({claim: theorem for claim, theorem in THEOREMS.items() if theorem.module == module})
    # The fault must break the bound's own proof, and not some other file or the call of Coq.
    return next(((claim, "rejected") for claim, r in results.items() if f"{module}Proof.v" in (r.error or "")), None)


def _first_surprise(mutant: Mutant, likely: list[str], reply: Connection) -> None:
    """Send the key of a check that notices and how, or None. The `likely` checks go first."""
    key = "the catalogue"
    signal.signal(signal.SIGVTALRM, _hang)
    try:
        _import_with(mutant)
        if mutant.in_coq:
            reply.send(_rejected_by_coq(*mutant.in_coq))
            return
        from proofs_check.catalogue import CHECKS

        first = _LIKELY_METHODS.get(mutant.group, ())
        order = sorted(CHECKS, key=lambda key: (*first, CHECKS[key].method).index(CHECKS[key].method))
        for key in dict.fromkeys([*likely, *order]):
            signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS)
            if (verdict := CHECKS[key].run().verdict) is not CHECKS[key].expected:
                reply.send((key, verdict.value))
                return
    except Exception as error:
        reply.send((key, "hangs" if isinstance(error, TimeoutError) else "crashes"))
    else:
        reply.send(None)


def notice(mutant: Mutant, likely: list[str]) -> tuple[str, str] | None:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_first_surprise, args=(mutant, likely, sender))
    child.start()
    sender.close()
    answer = receiver.recv()
    child.join()
    return answer


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", metavar="TEXT", help="the mutants whose group or change has this text")
    parser.add_argument("--verbose", action="store_true", help="also list the mutants that are noticed")
    options = parser.parse_args()
    mutants = [mutant for mutant in all_mutants() if options.only in f"{mutant.group} {mutant.change}"]
    if not shutil.which("coqc") and any(mutant.in_coq for mutant in mutants):
        print("Coq is not installed, so the faults of reasoning are left out.")
        mutants = [mutant for mutant in mutants if not mutant.in_coq]
    if not mutants:
        parser.error("no mutant matches")
    if not options.only and (surprise := notice(Mutant("", "", "", ""), [])):
        sys.exit(f"with no fault planted, {surprise[0]} gives: {surprise[1]}")

    likely: dict[str, list[str]] = {}
    outcomes: dict[str, Counter[str]] = {}
    unexcused = 0
    for mutant in mutants:
        noticed_before = likely.setdefault(mutant.module, [])
        key, how = notice(mutant, noticed_before) or ("", "survives")
        outcomes.setdefault(mutant.group, Counter())[how] += 1
        if not key:
            unexcused += not mutant.excuse
            print(f"SURVIVES  {mutant.module}: {mutant.change}\n          {mutant.excuse or 'no excuse'}", flush=True)
            continue
        if "/" in key and mutant.group in ("samplers", "pivots"):  # For the others, the derivations are quickest.
            noticed_before.insert(0, key)
        if options.verbose:
            print(f"{how:9} {key}: {mutant.change}", flush=True)
    for group, counts in outcomes.items():
        ways = ", ".join(f"{count} {how}" for how, count in counts.most_common())
        print(f"{group}: {counts.total() - counts['survives']} of {counts.total()} noticed ({ways})")
    print(f"CPU time: {sum(os.times()[:4]):.0f} s")
    return 1 if unexcused else 0


if __name__ == "__main__":
    sys.exit(main())
