"""How every command reads its models."""

from collections.abc import Sequence
from dataclasses import dataclass

import click

from btb_exact.toolkit.option_types import bundled
from btb_exact.toolkit.program import note
from certificates import Model, read_model
from certificates.readers.infinity import INFINITY_HELP, Threshold, read_threshold

sense_option = click.option("--maximize/--minimize", default=None, help="Override the sense that the file states.")
infinity_option = click.option("--infinity", type=read_threshold, metavar="SIZE", help=INFINITY_HELP)


@dataclass(frozen=True)
class Reading:
    """What the user decided about the meaning of model files."""

    maximize: bool | None = None
    infinity: Threshold | None = None

    def load(self, path: str) -> Model:
        """Read a model (`-` is standard input) and show the reader's warnings."""
        model = read_model(path, maximize=self.maximize, infinity=self.infinity)
        for warning in model.warnings:
            note("warning", warning)
        return model

    def load_all(self, paths: Sequence[str]) -> dict[str, Model]:
        return {path: self.load(path) for path in dict.fromkeys(paths)}


reading_options = bundled("reading", Reading, sense_option, infinity_option)
