"""The compiled loops of the analysis: a sparse Cholesky factor in blocks of 6 × 6, and products.

A structure of sticks is mostly chains of nodes. Eliminating the nodes with the fewest neighbours
first condenses each piece to its joints, and fills in very little. The load case is the last axis
of every vector, so that the processor works on several cases at once.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from ..arrays import Array
from . import lanes
from .rules import Indices

SINGULAR = 1e-13
"""A pivot this much smaller than its own diagonal term is rounding error, not stiffness."""

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compiled on first use, and kept on disk wherever a folder can be written."""
    compiler: Any = numba.njit
    options = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy"}
    try:
        return cast(F, compiler(function, cache=True, **options))
    except RuntimeError:
        return cast(F, compiler(function, **options))


@compiled
def eliminate(ends: Indices, linked: Indices, order: Indices, starts: Indices) -> Indices:
    """Orders the nodes by minimum degree, and returns the later node of each block of the factor.

    `linked` (nodes, nodes) comes filled with zeros. `linked[k, i]` ends as the number of the block
    that joins k to a later node i, where there is one. Block k is k's own, and its others are
    numbered from `starts` at k's place in the order.
    """
    count = len(order)
    degree, later = np.zeros(count, np.intp), list(range(count))
    for element in range(len(ends)):
        i, j = ends[element, 0], ends[element, 1]
        if i != j and linked[i, j] == 0:
            linked[i, j] = linked[j, i] = 1
            degree[i] += 1
            degree[j] += 1
    near = degree.copy()
    for step in range(count):
        k = degree.argmin()
        order[step], starts[step], degree[k], found = k, len(later), 2 * count, 0
        for i in range(count):
            if linked[k, i]:
                near[found], linked[k, i], linked[i, k] = i, len(later), 0
                later.append(i)
                degree[i] -= 1
                found += 1
        for a in range(found):
            for b in range(found):
                if a != b and linked[near[a], near[b]] == 0:
                    linked[near[a], near[b]] = 1
                    degree[near[a]] += 1
    starts[count] = len(later)
    return np.array(later)


@compiled
def assemble(ends: Indices, rows: Array, stiffness: Array, linked: Indices, blocks: Array) -> None:
    """Adds each element's rowsᵀ k rows to the blocks."""
    for element in range(len(ends)):
        for p in range(2):
            for q in range(2):
                i, k = ends[element, p], ends[element, q]
                if i == k or linked[k, i]:
                    block = k if i == k else linked[k, i]
                    for r in range(6):
                        for a in range(6):
                            left = stiffness[element, r] * rows[element, p, r, a]
                            for b in range(6):
                                blocks[block, a, b] += left * rows[element, q, r, b]


@compiled
def factorise(
    order: Indices, starts: Indices, later: Indices, linked: Indices, blocks: Array, least: Array
) -> int:
    """Cholesky's method, in place. Returns a freedom whose pivot is under `least`, or else −1."""
    for step in range(len(order)):
        k = order[step]
        for a in range(6):
            for b in range(a + 1):
                value = blocks[k, a, b]
                for c in range(b):
                    value -= blocks[k, a, c] * blocks[k, b, c]
                if b < a:
                    blocks[k, a, b] = value * blocks[k, b, b]
                elif value > least[k, a]:
                    blocks[k, a, a] = 1 / np.sqrt(value)  # kept inverted, to spare divisions
                else:
                    return int(6 * k + a)
        for s in range(starts[step], starts[step + 1]):
            for a in range(6):
                for b in range(6):
                    value = blocks[s, a, b]
                    for c in range(b):
                        value -= blocks[s, a, c] * blocks[k, b, c]
                    blocks[s, a, b] = value * blocks[k, b, b]
        for s in range(starts[step], starts[step + 1]):
            for t in range(starts[step], starts[step + 1]):
                target = later[s] if s == t else linked[later[t], later[s]]
                if s == t or target:
                    for a in range(6):
                        for b in range(6):
                            value = 0.0
                            for c in range(6):
                                value += blocks[s, a, c] * blocks[t, b, c]
                            blocks[target, a, b] -= value
    return -1


@compiled
def invert_pivots(blocks: Array, count: int) -> None:
    """Replaces each node's own triangle by its inverse, so that a solution is only products."""
    for k in range(count):
        for a in range(6):
            for b in range(a):
                value = 0.0
                for c in range(b, a):
                    value += blocks[k, a, c] * blocks[k, c, b]
                blocks[k, a, b], blocks[k, b, a] = -value * blocks[k, a, a], 0.0


@compiled
def substitute(order: Indices, starts: Indices, later: Indices, blocks: Array, x: Array) -> None:
    """From forces (nodes, 6, cases) to displacements, in place."""
    for step in range(len(order)):
        k = order[step]
        lanes.multiply(blocks, k, x, k, x, k)
        for s in range(starts[step], starts[step + 1]):
            lanes.subtract(blocks, s, x, k, x, later[s])
    for step in range(len(order) - 1, -1, -1):
        k = order[step]
        for s in range(starts[step], starts[step + 1]):
            lanes.subtract_transposed(blocks, s, x, later[s], x, k)
        lanes.multiply_transposed(blocks, k, x, k, x, k)


@compiled
def strain(ends: Indices, rows: Array, x: Array, out: Array) -> None:
    """Sets `out` (elements, 6, cases) to each element's rows times its nodes' displacements."""
    for element in range(len(ends)):
        lanes.multiply(rows, 2 * element, x, ends[element, 0], out, element)
        lanes.add(rows, 2 * element + 1, x, ends[element, 1], out, element)


@compiled
def gather(ends: Indices, rows: Array, forces: Array, out: Array) -> None:
    """The transpose of `strain`: adds the elements' forces to their nodes."""
    for element in range(len(ends)):
        for end in range(2):
            lanes.add_transposed(rows, 2 * element + end, forces, element, out, ends[element, end])


@compiled
def strain_and_gather(ends: Indices, rows: Array, x: Array, weights: Array, out: Array) -> None:
    """Adds the forces of weighted strains to `out`, without keeping the strains."""
    own = np.empty((1, 6, x.shape[2]))
    flat, each = own.reshape(-1), weights.reshape(len(ends), -1)
    for element in range(len(ends)):
        lanes.multiply(rows, 2 * element, x, ends[element, 0], own, 0)
        lanes.add(rows, 2 * element + 1, x, ends[element, 1], own, 0)
        for n in range(len(flat)):
            flat[n] *= each[element, n]
        for end in range(2):
            lanes.add_transposed(rows, 2 * element + end, own, 0, out, ends[element, end])


@compiled
def advance(step: Array, direction: Array, out: Array) -> None:
    """Adds `step` times `direction` to `out`. Each is (freedoms, cases), but for the step."""
    for row in range(len(out)):
        for case in range(len(step)):
            out[row, case] += step[case] * direction[row, case]


@compiled
def redirect(keep: Array, new: Array, out: Array) -> None:
    """Sets `out` to `new` plus `keep` times itself."""
    for row in range(len(out)):
        for case in range(len(keep)):
            out[row, case] = new[row, case] + keep[case] * out[row, case]
