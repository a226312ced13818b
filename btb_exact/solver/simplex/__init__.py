"""The parametric simplex method: one walk, and the engines that do its arithmetic."""
