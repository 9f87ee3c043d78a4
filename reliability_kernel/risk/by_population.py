"""The cells' risk by flaw population, kept only for the cells that hold those flaws."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliability_kernel.arrays import Floats, Integers


class RiskOfCells(NamedTuple):
    """The ``risk`` of some ``cells``, which rise."""

    cells: Integers
    risk: Floats


class PopulationRisks(Mapping[str, Floats]):
    """By name, an array over all ``cell_count`` cells, which is made when it is first asked for."""

    def __init__(self, cell_count: int, parts: Mapping[str, Sequence[RiskOfCells]]) -> None:
        self.cell_count, self.parts = cell_count, parts
        self._arrays: dict[str, Floats] = {}

    def __repr__(self) -> str:
        return repr(dict(self))

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[str]:
        return iter(self.parts)

    def __getitem__(self, name: str) -> Floats:
        if name not in self._arrays:
            self._arrays[name] = self._summed(self.parts[name])
        return self._arrays[name]

    def total(self) -> Floats:
        """That of all populations."""
        return self._summed([part for parts in self.parts.values() for part in parts])

    def at(self, name: str, cells: Integers | slice) -> Floats:
        """``self[name][cells]``, without that array."""
        if len(parts := self.parts[name]) == 1 and len(parts[0].cells) == self.cell_count:
            return parts[0].risk[cells]
        found = np.zeros(cells.stop - cells.start if isinstance(cells, slice) else len(cells))
        for own, risk in parts:
            if len(own) == self.cell_count:
                found += risk[cells]
            elif isinstance(cells, slice):
                first, end = own.searchsorted(np.array([cells.start, cells.stop], own.dtype))
                found[own[first:end] - cells.start] += risk[first:end]
            else:
                rows = np.minimum(own.searchsorted(cells.astype(own.dtype)), len(own) - 1)
                found += np.where(own[rows] == cells, risk[rows], 0.0)
        return found

    def _summed(self, parts: Sequence[RiskOfCells]) -> Floats:
        whole = [risk for cells, risk in parts if len(cells) == self.cell_count]
        if len(whole) == len(parts) == 1:
            return whole[0]
        total = sum(whole[1:], whole[0].copy()) if whole else np.zeros(self.cell_count)
        for cells, risk in parts:
            if len(cells) < self.cell_count:
                total[cells] += risk
        return total
