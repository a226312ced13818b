"""Sparse LU factors in doubles, with FTRAN and BTRAN. They only propose values, so nothing here is trusted."""
