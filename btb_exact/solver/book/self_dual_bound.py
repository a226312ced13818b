"""The bound on the mean length of the self-dual walk, in one formula that serves both balls and Coq's terms."""

from typing import Any


def self_dual_bound(n: Any, d: Any, delta: Any, cap: Any, psi: Any, height: Any, overlap: Any, numbers: Any) -> Any:
    """Bound the expected number of bases that are optimal somewhere on the segment. See docs/sharper-bounds.md.

    `cap` is Λ, `height` is H and `overlap` is p̄·q̄. `numbers` supplies the operations `of`, `exp`, `log` and `sqrt`.
    """
    delta, cap, psi, height, overlap = map(numbers.of, (delta, cap, psi, height, overlap))
    shifting = numbers.exp(1 + numbers.of(n + d) * delta) / (1 - numbers.exp(-cap)) ** (2 * (n + d))
    j = 2 + numbers.log(1 + height)
    return shifting * (j + numbers.sqrt(numbers.of(2 * n * d)) * (numbers.sqrt(psi) + j * numbers.sqrt(overlap)))
