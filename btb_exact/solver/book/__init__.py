"""The method of section 4 of the paper, from reduction to cleanup, and the self-dual method on the same form."""
