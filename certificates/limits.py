"""Limits on input, far above real use, so that a small file cannot demand boundless time or memory."""

MAX_BYTES = 512 * 2**20
"""Of a file, after decompression."""

MAX_LINE = 128 * 2**20
"""Characters in a line. An LP objective or a whole certificate may stand on one."""

MAX_MPS_LINE = 2**20

MAX_DIGITS = 200_000
"""Of a decimal number, a numerator or a denominator."""

MAX_EXPONENT = 10_000

MAX_NESTING = 16
"""Of JSON arrays and objects. A certificate needs two levels."""
