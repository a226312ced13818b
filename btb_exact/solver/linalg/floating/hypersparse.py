"""Hypersparse FTRAN and BTRAN (Hall and McKinnon, 2005), which visit only the entries that they change.

L and U form one acyclic graph, with a node for each unknown of the forward and the back substitution. FTRAN divides a
node's value by its pivot, and subtracts multiples of it from later nodes. BTRAN does the same with every edge reversed.
A bit per node marks the nonzero ones, so zeros are skipped 64 at a time.

Each pivot since the factorisation appends to the eta file (the product form update). FTRAN applies an eta as

    step = v[source] / pivot;  v[source] = 0;  v[places] -= step * weights;  v[destination] = step
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from btb_exact.solver.linalg.floating.compiled import Flags, Floats, Indices, Places, block_span, compiled, lowest_bit

Bits = NDArray[np.uint64]

FACTORS, _CONSUMED = -1, -2
"""The two ends of a chain: the constraint was basic when the factors were made, or a pivot made it so."""


class Graph(NamedTuple):
    starts: Places
    targets: Places
    weights: Floats
    reciprocals: Floats
    inputs: Indices
    """Per constraint, the node that receives its right-hand side."""
    outputs: Indices
    """Per node, the constraint that gets its value. Unwanted values go to one place past the last constraint."""
    shortcuts: Indices
    """Per constraint, two constraints to whose values its right-hand side is added directly."""


class EtaFile(NamedTuple):
    """The etas are stored in order for FTRAN. For BTRAN their entries are chained by constraint, latest first."""

    heads: Indices
    """Per eta: its first entry, its source, and the entry at which its source's chain goes on."""
    pivots: Floats
    places: Places
    weights: Floats
    chains: NDArray[np.int32]
    """Per entry: its eta, and the next entry of the chain."""
    latest: Indices
    changed: Bits
    """The constraints that any eta writes to."""


@compiled
def connect(
    starts: Indices, rows: Indices, entries: Floats, slack: Indices, order: Indices, cells: Indices, values: Floats
) -> tuple[Indices, Floats, Floats, Indices]:
    """Turn LU factors into a graph: its edges, their weights, the reciprocal pivots, and each constraint's node.

    Pivot k has node k on the way forward and node 2 * rank - 1 - k on the way back. A singleton needs just one of them.
    The `slack` rows come last.
    """
    size, rank, count = len(starts) - 1, order.shape[1], len(values)
    step_of, node = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for k in range(rank):
        step_of[order[0, k]] = step_of[order[1, k]] = k
    has_below, has_beside, pivots = np.zeros(rank, np.int64), np.zeros(rank, np.int64), np.zeros(rank)
    for cell in range(count):
        a, b = step_of[cells[0, cell]], step_of[cells[1, cell]]
        if a == b:
            pivots[a] = values[cell]
        elif a > b:
            has_below[b] = 1
        else:
            has_beside[a] = 1
    reciprocals, room = np.zeros(2 * rank + len(slack)), count + 1
    for k in range(len(reciprocals)):
        reciprocals[k] = 1.0
    for k in range(rank):
        row, column = order[0, k], order[1, k]
        node[row] = k if has_below[k] else 2 * rank - 1 - k
        node[column] = 2 * rank - 1 - k if has_beside[k] else node[row]
        reciprocals[node[row]] = 1.0 / pivots[k]
        room += starts[column + 1] - starts[column]
    for k in range(len(slack)):
        node[slack[k]] = 2 * rank + k

    edges, weights, end = np.empty((room, 2), np.int64), np.empty(room), 0
    for cell in range(count):
        row, column = cells[0, cell], cells[1, cell]
        a, b = step_of[row], step_of[column]
        if a == b:
            edges[end, 0], edges[end, 1], weights[end] = node[row], node[column], -1.0
        elif a > b:
            edges[end, 0], edges[end, 1], weights[end] = node[order[0, b]], node[row], values[cell]
        else:
            weight = values[cell] / pivots[a] if has_below[a] else values[cell]
            edges[end, 0], edges[end, 1], weights[end] = node[column], node[order[1, a]], weight
        end += edges[end, 0] != edges[end, 1]
    for k in range(rank):
        column = order[1, k]
        for entry in range(starts[column], starts[column + 1]):
            edges[end, 0], edges[end, 1], weights[end] = node[column], node[rows[entry]], entries[entry]
            end += node[rows[entry]] >= 2 * rank
    return edges[:end], weights[:end], reciprocals, node


@compiled
def sort_edges(edges: Indices, weights: Floats, nodes: int, reverse: bool) -> tuple[Places, Places, Floats]:
    """Sort the edges by the node that they leave. `reverse` turns them around, and numbers the nodes from the end."""
    tail, offset, sign = (1, nodes - 1, -1) if reverse else (0, 0, 1)
    starts = np.zeros(nodes + 2, np.uint32)
    for edge in range(len(weights)):
        starts[offset + sign * edges[edge, tail] + 2] += 1
    for k in range(2, nodes + 2):
        starts[k] += starts[k - 1]
    targets, sorted_weights = np.empty(len(weights), np.uint32), np.empty(len(weights))
    for edge in range(len(weights)):
        cursor = offset + sign * edges[edge, tail] + 1
        place = starts[cursor]
        targets[place], sorted_weights[place] = offset + sign * edges[edge, 1 - tail], weights[edge]
        starts[cursor] += 1
    return starts, targets, sorted_weights


@compiled
def solve(
    graph: Graph,
    etas: EtaFile,
    count: int,
    is_btran: bool,
    wanted: Flags,
    rhs_places: Indices,
    rhs: Floats,
    noise: float,
    scratch: Floats,
    marks: Bits,
    places: Indices,
    values: Floats,
) -> tuple[int, int]:
    """Run FTRAN or BTRAN, and write the nonzero `wanted` values. Returns their number, and the work spent on etas.

    Numbers below `noise` times the largest of `rhs` count as zero. `scratch` and `marks` are zero before and after.
    """
    pending, result, waiting, reached = scratch[0], scratch[1], marks[0], marks[1]
    heads, chains, weights = etas.heads, etas.chains, etas.weights
    negligible, work = 0.0, 0
    for k in range(len(rhs)):
        negligible = max(negligible, noise * abs(rhs[k]))

    # BTRAN meets the etas first, in reverse: each sums what the later ones and `rhs` send down its chains.
    sums = np.zeros(count if is_btran else 0)
    for k in range(len(rhs) + len(sums)):
        if k < len(rhs):
            constraint, value = rhs_places[k], -rhs[k] if is_btran else rhs[k]
            entry = etas.latest[constraint] if is_btran else FACTORS
        else:
            eta = len(rhs) + count - 1 - k
            if abs(sums[eta]) <= negligible:
                continue
            constraint, entry, value = heads[eta, 1], heads[eta, 2], -sums[eta] / etas.pivots[eta]
        while entry >= 0:
            sums[chains[entry, 0]] += weights[entry] * value
            entry = chains[entry, 1]
            work += 8
        if entry == FACTORS:
            if graph.inputs[constraint] >= 0:
                pending[graph.inputs[constraint]] += value
                _mark(waiting, graph.inputs[constraint])
            for place in graph.shortcuts[constraint, 0], graph.shortcuts[constraint, 1]:
                result[place] += value
                _mark(reached, place)

    _substitute(graph, negligible, pending, waiting, result, reached)

    for eta in range(0 if is_btran else count):
        step, result[heads[eta, 1]] = result[heads[eta, 1]], 0.0
        if abs(step) > negligible:
            step /= etas.pivots[eta]
            for stored in range(np.uint64(heads[eta, 0]), np.uint64(heads[eta + 1, 0])):
                result[etas.places[stored]] -= step * weights[stored]
            work += heads[eta + 1, 0] - heads[eta, 0]

    found = 0
    for word in range(len(etas.changed)):
        bits, reached[word] = reached[word] if is_btran else reached[word] | etas.changed[word], 0
        while bits:
            i = 64 * word + lowest_bit(bits)
            bits &= bits - np.uint64(1)
            places[found], values[found] = i, result[i]
            found += wanted[i] & (abs(result[i]) > negligible)
            result[i] = 0.0
    return found, work


@compiled
def _substitute(graph: Graph, negligible: float, pending: Floats, waiting: Bits, result: Floats, reached: Bits) -> None:
    starts, targets, weights, reciprocals, _, outputs, _ = graph
    for word in range((len(reciprocals) + 63) // 64):
        while waiting[word]:
            node = np.uint64(64 * word + lowest_bit(waiting[word]))
            waiting[word] &= waiting[word] - np.uint64(1)
            value, pending[node] = pending[node], 0.0
            if abs(value) > negligible:
                value *= reciprocals[node]
                for edge in range(starts[node], starts[node + np.uint64(1)]):
                    pending[targets[edge]] -= value * weights[edge]
                    _mark(waiting, targets[edge])
                result[np.uint64(outputs[node])] += value
                _mark(reached, outputs[node])


@compiled
def append_eta(
    etas: EtaFile, count: int, source: int, destination: int, rates: Floats, support: Indices, noise: float
) -> None:
    """Append the eta of a pivot, from the entries of its tableau column that exceed `noise`."""
    heads, pivots, places, weights, chains, latest, changed = etas
    end = heads[count, 0]
    heads[count, 1], heads[count, 2] = source, latest[source]
    pivots[count] = rates[source]
    for block in support:
        bits, (begin, stop) = np.uint64(0), block_span(block, len(latest))
        for i in range(begin, stop):
            bits |= np.uint64(abs(rates[i]) > noise) << (i - begin)
        changed[block] |= bits
        while bits:
            place = begin + np.uint64(lowest_bit(bits))
            bits &= bits - np.uint64(1)
            places[end], weights[end], chains[end, 0], chains[end, 1] = place, rates[place], count, latest[place]
            latest[place] = end
            end += np.int64(place) != source
    places[end], weights[end], chains[end, 0], chains[end, 1] = destination, -1.0, count, _CONSUMED
    _mark(changed, destination)
    heads[count + 1, 0], latest[source], latest[destination] = end + 1, _CONSUMED, end


@compiled
def _mark(bits: Bits, index: int) -> None:
    bits[np.uint64(index) >> np.uint64(6)] |= np.uint64(1) << (np.uint64(index) & np.uint64(63))
