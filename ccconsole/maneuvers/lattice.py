"""Pc over a smooth grid of encounters, from the event's own method on a part of the cells.

A coarse lattice is worked out and then halved, one axis at a time. A new cell is interpolated where its four
neighbours along that axis agree on it, in log Pc or in the ratio to the 2D Pc; otherwise it is worked out too.
"""

from dataclasses import replace

import numpy as np

from ccconsole.assessment.estimate import Estimate, PcSettings, estimate, some
from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_3d.linearity import Doubt
from ccconsole.probability.pc_3d.overlap import Index
from ccconsole.probability.window import flattened

_FIRST_NODES = (9, 40)  # at least, along each axis: where the 2D Pc is near on them all, and otherwise
_NEAR_2D = 1.5  # in log Pc; so small a departure is smooth
_AGREEMENT = 0.02  # in log Pc, between the parabolas from either side; the cubic's own error is a fraction of this
_FLOOR = np.log(1e-13)  # the fast method may give zero below this
_MATTERS = np.log(1e-11)


def estimate_grid(encounter: Encounter, recipe: PcSettings) -> Estimate:
    """For an encounter of two axes. `pc` is what counts, also where that rests on assumed velocity terms."""
    found = estimate(encounter, replace(recipe, method=Method.TWO_D), rough=True)
    if recipe.method is Method.TWO_D:
        return found
    grid = _Grid(flattened(encounter)[0], recipe, found.pc)
    for fewest in _FIRST_NODES:
        nodes = [_first_nodes(count, fewest) for count in found.pc.shape]
        grid.work_out(_cells(found.pc.shape, *nodes) & np.isnan(grid.log_pc))
        if grid.is_near_2d:
            break
    while any(len(axis_nodes) < count for axis_nodes, count in zip(nodes, found.pc.shape, strict=True)):
        for axis in (1, 0):
            nodes[axis] = grid.halve(axis, nodes[axis], nodes[1 - axis])
    doubt = np.where(grid.untrusted, Doubt.CURVED, Doubt.HOLDS).astype(np.int8)
    return replace(found, pc=np.exp(grid.log_pc), failed=grid.untrusted, doubt=doubt)


def _first_nodes(count: int, fewest: int) -> Index:
    stride = 2 ** int(np.log2(max(count // fewest, 1)))
    return np.unique([*range(0, count, stride), count - 1])


def _cells(shape: tuple[int, ...], rows: Index, columns: Index) -> Mask:
    mask = np.zeros(shape, dtype=bool)
    mask[np.ix_(rows, columns)] = True
    return mask


class _Grid:
    def __init__(self, flat: Encounter, recipe: PcSettings, pc_2d: Array) -> None:
        self._flat = flat
        self._recipe = recipe
        self._log_2d = np.log(np.maximum(pc_2d, 1e-300))
        self.log_pc = np.full(pc_2d.shape, np.nan)
        self.untrusted = np.zeros(pc_2d.shape, dtype=bool)

    @property
    def is_near_2d(self) -> bool:
        matters = np.maximum(self.log_pc, self._log_2d) > _MATTERS
        return not np.any(matters & (np.abs(self.log_pc - self._log_2d) > _NEAR_2D))

    def work_out(self, cells: Mask) -> None:
        if cells.any():
            found = estimate(some(self._flat, cells), self._recipe, rough=True)
            self.log_pc[cells] = np.log(np.maximum(np.fmax(found.pc, found.unchecked), 1e-300))
            self.untrusted[cells] = found.failed & (found.doubt != Doubt.HOLDS)

    def halve(self, axis: int, nodes: Index, across: Index) -> Index:
        """Fill the cells midway between `nodes` on each line of `across`. Returns the nodes with those."""
        gaps = np.flatnonzero(np.diff(nodes) > 1)
        if not len(gaps):
            return nodes
        new = (nodes[gaps] + nodes[gaps + 1]) // 2
        stencil = nodes[np.clip(gaps - 1, 0, len(nodes) - 4)[:, None] + np.arange(4)]
        log_pc = self.log_pc.T if axis else self.log_pc
        pc_2d = self._log_2d.T if axis else self._log_2d
        untrusted = self.untrusted.T if axis else self.untrusted
        around = (stencil[..., None], across)
        at = (new[:, None], across)
        values = np.where(untrusted[around], np.nan, log_pc[around])
        lines = pc_2d[around]
        here = pc_2d[at]
        negligible = (values < _FLOOR) & (lines < _MATTERS)
        values_above = np.where(values < _FLOOR, np.nan, values)
        guess = here + _interpolated(stencil, new, np.where(negligible, 0.0, values_above - lines))
        guess = np.where(np.isnan(guess), _interpolated(stencil, new, values_above), guess)
        remote = (values < _MATTERS).all(axis=1) & (here <= np.maximum(lines.max(axis=1), _FLOOR))
        log_pc[at] = np.where(np.isnan(guess) & remote, np.minimum(values.max(axis=1), _FLOOR - 1.0), guess)
        doubtful = np.isnan(log_pc[at]) | (negligible.all(axis=1) & (here > _MATTERS))
        todo = np.zeros(log_pc.shape, dtype=bool)
        todo[at] = doubtful
        self.work_out(todo.T if axis else todo)
        return np.union1d(nodes, new)


def _interpolated(nodes: Index, at: Index, values: Array) -> Array:
    """The cubic through `values` (new, 4, lines) at `nodes` (new, 4), by Neville's scheme; NaN where it is unsure."""
    offsets = (nodes - at[:, None])[..., None]
    for order in (1, 2, 3):
        apart = np.abs(values[:, 0] - values[:, -1])
        left = offsets[:, :-order]
        right = offsets[:, order:]
        values = (right * values[:, :-1] - left * values[:, 1:]) / (right - left)
    return np.where(apart < _AGREEMENT, values[:, 0], np.nan)
