"""Sparse LU factorisation in doubles, with threshold Markowitz pivoting (Suhl and Suhl, 1990) and a dense finish.

A *line* is a row or a column. Both are numbered by constraint, so one set of arrays serves the two kinds.
"""

import numpy as np

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices, compiled

SINGULAR, NO_ROOM = -1, -2

_THRESHOLD = 0.2
"""A pivot is at least this share of the largest entry in its column."""
_LINES_SEARCHED = 4
_DENSE_SHARE = 0.3


@compiled
def factor(
    starts: Indices, rows: Indices, entries: Floats, in_kernel: Flags, order: Indices, cells: Indices, values: Floats
) -> int:
    """Eliminate the kernel. Returns the number of cells written, SINGULAR, or NO_ROOM if `values` is too short.

    `order` receives the pivots' rows and columns. `cells` and `values` receive the row, the column and the value of
    every entry, pivots included, as it was when its row or its column was eliminated.
    """
    size, rank, room = len(in_kernel), order.shape[1], len(values)
    # Line k holds names[first[k]:][:count[k]], and may grow up to limit[k]. Only columns hold numbers as well.
    first, count, limit = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    names, numbers = np.empty(2 * room, np.int64), np.empty(2 * room)
    used = _load(starts, rows, entries, in_kernel, first, count, limit, names, numbers)
    if used < 0:
        return NO_ROOM
    # Circular lists of the lines of each length. The head for columns of length c is size + 2c; rows follow it.
    after, before = np.empty(size + 2 * rank + 2, np.int64), np.empty(size + 2 * rank + 2, np.int64)
    for head in range(size, len(after)):
        after[head] = before[head] = head
    remaining = 0
    for k in range(size):
        if in_kernel[k]:
            is_row = starts[k] == starts[k + 1]
            _link(after, before, k, size + 2 * count[k] + is_row)
            remaining += 0 if is_row else count[k]

    multipliers, seen_in, written = np.zeros(size), np.zeros(size, np.int64), 0
    for step in range(rank):
        if after[size] != size or after[size + 1] != size + 1:
            return SINGULAR
        is_peeled = after[size + 2] == size + 2 and after[size + 3] == size + 3
        if is_peeled and remaining > _DENSE_SHARE * (rank - step) ** 2:
            if written + (rank - step) ** 2 > room:
                return NO_ROOM
            # Without `int`, Numba would compile a second version for the literal 0.
            return _finish_densely(first, count, names, numbers, after, step, order, cells, values, int(written))
        row, column = _choose_pivot(first, count, names, numbers, after)
        if row < 0:
            return SINGULAR
        if written + count[row] + count[column] > room:
            return NO_ROOM
        order[0, step], order[1, step] = row, column
        _unlink(after, before, row)
        _unlink(after, before, column)
        remaining -= count[row] + count[column] - 1
        pivot = _remove(first, count, names, numbers, column, row)
        _remove(first, count, names, numbers, row, column)
        cells[0, written], cells[1, written], values[written] = row, column, pivot
        written += 1
        below, height = first[column], count[column]
        for place in range(below, below + height):
            i = names[place]
            cells[0, written], cells[1, written], values[written] = i, column, numbers[place]
            written += 1
            multipliers[i] = numbers[place] / pivot
            _remove(first, count, names, numbers, i, column)
        for beside in range(first[row], first[row] + count[row]):
            j = names[beside]
            top = _remove(first, count, names, numbers, j, row)
            cells[0, written], cells[1, written], values[written] = row, j, top
            written += 1
            for place in range(first[j], first[j] + count[j] if height else 0):
                numbers[place] -= top * multipliers[names[place]]
                seen_in[names[place]] = written
            for place in range(below, below + height):
                i = names[place]
                if seen_in[i] != written:
                    for line, name in ((j, i), (i, j)):
                        if first[line] + count[line] == limit[line]:
                            used = _move(first, count, limit, names, numbers, line, used)
                            if used < 0:
                                return NO_ROOM
                        end = first[line] + count[line]
                        names[end], numbers[end] = name, -top * multipliers[i]
                        count[line] += 1
                    remaining += 1
            _unlink(after, before, j)
            _link(after, before, j, size + 2 * count[j])
        for place in range(below, below + height):
            i = names[place]
            multipliers[i] = 0.0
            _unlink(after, before, i)
            _link(after, before, i, size + 2 * count[i] + 1)
    return written


@compiled
def _load(
    starts: Indices,
    rows: Indices,
    entries: Floats,
    in_kernel: Flags,
    first: Indices,
    count: Indices,
    limit: Indices,
    names: Indices,
    numbers: Floats,
) -> int:
    """Copy the kernel by columns and by rows. Returns the space used."""
    for j in range(len(in_kernel)):
        for entry in range(starts[j], starts[j + 1] if in_kernel[j] else 0):
            limit[j] += in_kernel[rows[entry]]
            limit[rows[entry]] += in_kernel[rows[entry]]
    used = 0
    for k in range(len(in_kernel)):
        first[k] = used
        used += limit[k] + 2 * in_kernel[k]
        limit[k] = used
    if used > len(names):
        return NO_ROOM
    for j in range(len(in_kernel)):
        for entry in range(starts[j], starts[j + 1] if in_kernel[j] else 0):
            i = rows[entry]
            if in_kernel[i]:
                names[first[j] + count[j]], numbers[first[j] + count[j]] = i, entries[entry]
                names[first[i] + count[i]] = j
                count[i] += 1
                count[j] += 1
    return used


@compiled
def _choose_pivot(first: Indices, count: Indices, names: Indices, numbers: Floats, after: Indices) -> tuple[int, int]:
    """Return the stable entry of least fill among the shortest few lines. A singleton always counts as stable."""
    size = len(first)
    least_fill, best_row, best_column, searched = size * size, -1, -1, 0
    for head in range(size + 2, len(after)):
        length, is_row, line = (head - size) >> 1, (head - size) & 1, after[head]
        while line != head:
            largest = -1.0
            for place in range(first[line], first[line] + length):
                fill = (length - 1) * (count[names[place]] - 1)
                if fill >= least_fill:
                    continue
                row, column = (line, names[place]) if is_row else (names[place], line)
                magnitude = abs(numbers[place])
                if is_row or largest < 0.0:
                    largest = 0.0
                    for other in range(first[column], first[column] + count[column]):
                        largest = max(largest, abs(numbers[other]))
                        magnitude = abs(numbers[other]) if names[other] == row else magnitude
                if 0.0 < magnitude < np.inf and (length == 1 or magnitude >= _THRESHOLD * largest):
                    least_fill, best_row, best_column = fill, row, column
            searched += 1
            if best_row >= 0 and (searched >= _LINES_SEARCHED or least_fill <= (length - 1) ** 2):
                return best_row, best_column
            line = after[line]
    return best_row, best_column


@compiled
def _finish_densely(
    first: Indices,
    count: Indices,
    names: Indices,
    numbers: Floats,
    after: Indices,
    done: int,
    order: Indices,
    cells: Indices,
    values: Floats,
    written: int,
) -> int:
    """Eliminate what is left in a full array, shortest columns first, with partial pivoting."""
    size, left = len(first), order.shape[1] - done
    position, found = np.zeros(size, np.int64), np.zeros(2, np.int64)
    for head in range(size, len(after)):
        kind, line = 1 - ((head - size) & 1), after[head]
        while line != head:
            order[kind, done + found[kind]], position[line] = line, found[kind]
            found[kind] += 1
            line = after[line]
    block = np.zeros((left, left))
    for b in range(left):
        column = order[1, done + b]
        for place in range(first[column], first[column] + count[column]):
            block[position[names[place]], b] = numbers[place]
    for b in range(left):
        best = b
        for a in range(b, left):
            best = a if abs(block[a, b]) > abs(block[best, b]) else best
        if not 0.0 < abs(block[best, b]) < np.inf:
            return SINGULAR
        order[0, done + b], order[0, done + best] = order[0, done + best], order[0, done + b]
        for c in range(left):
            block[b, c], block[best, c] = block[best, c], block[b, c]
        source = block[b, b + 1 :]
        for a in range(b + 1, left):
            if block[a, b] != 0.0:
                multiplier, target = block[a, b] / block[b, b], block[a, b + 1 :]
                for c in range(len(target)):
                    target[c] -= multiplier * source[c]
    for a in range(left):
        for b in range(left):
            cells[0, written], cells[1, written], values[written] = order[0, done + a], order[1, done + b], block[a, b]
            written += block[a, b] != 0.0
    return written


@compiled
def _remove(first: Indices, count: Indices, names: Indices, numbers: Floats, line: int, name: int) -> float:
    place, last = first[line], first[line] + count[line] - 1
    while names[place] != name:
        place += 1
    number: float = numbers[place]
    names[place], numbers[place] = names[last], numbers[last]
    count[line] -= 1
    return number


@compiled
def _move(first: Indices, count: Indices, limit: Indices, names: Indices, numbers: Floats, line: int, used: int) -> int:
    """Give a full line twice the room, after all the others. Returns the space used."""
    end: int = used + 2 * count[line] + 4
    if end > len(names):
        return NO_ROOM
    for k in range(count[line]):
        names[used + k], numbers[used + k] = names[first[line] + k], numbers[first[line] + k]
    first[line], limit[line] = used, end
    return end


@compiled
def _link(after: Indices, before: Indices, line: int, head: int) -> None:
    after[line], before[line] = after[head], head
    before[after[head]] = line
    after[head] = line


@compiled
def _unlink(after: Indices, before: Indices, line: int) -> None:
    after[before[line]], before[after[line]] = after[line], before[line]
