"""Answers as the readers give them, before any audit."""

from btb_exact.solutions.files import join, load, parse
from btb_exact.solutions.listing import Source


def parse_answer(text, model, name):
    return parse(Source(name, text, model))


def read_answer(paths, model):
    return join(load(paths, model))
