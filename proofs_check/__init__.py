"""The claims of the paper as executable checks."""
