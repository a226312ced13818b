"""The paper's bounds and parameters, measured on real models."""
