"""Reoptimisation: solving a sequence of similar models, each from the basis of the one before."""
