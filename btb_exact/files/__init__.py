"""Writing models and proofs to files, atomically. This part knows nothing of the solver."""
