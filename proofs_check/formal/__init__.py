"""Proofs in Coq, and the means to have its kernel check them against the formulas that Python evaluates.

statements/ holds all that a reader must audit, and proofs/ holds the rest. docs/sharper-bounds.md says what they cover.
"""
