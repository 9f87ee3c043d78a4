"""The principal stresses at the cells' centres, worked out once for every load and material."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import kernel
from reliability_kernel.criteria.principal import principal_stresses
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.meshes.kept import KeptField, kept
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Samples, gauss_points
from reliability_kernel.threads import in_parallel, slices

_BATCH = 2**14


@dataclass(frozen=True, eq=False)
class _Centred(Loading):
    """Its arrays are by row and cell. The stresses are those under a factor of 1 or -1."""

    principal: Floats
    temperature: Floats | float | None

    def at(self, samples: Samples) -> PointStates:
        if samples.rule is not gauss_points(samples.patch.element, 1):
            return super().at(samples)
        cells, (state,) = samples.patch.parents, self.states
        temperature = self.temperature
        if isinstance(temperature, np.ndarray):
            temperature = _columns(temperature, cells, 1.0)[0]
        return PointStates(
            [_columns(self.principal, cells, abs(self._factor(state)))],
            [self._converted(temperature, len(cells))],
            principal=True,
        )


def with_kept_centres(loading: Loading, mesh: Mesh, cells: Sequence[Patch]) -> Loading:
    """``loading``, of one state, for a density that can do with the principal stresses."""
    (state,) = loading.states
    stress, temperature, sign = state.stress, state.temperature, state.sign
    fields = [each for each in (stress, temperature) if isinstance(each, Field)]
    if not (cells and loading.nodal and all(isinstance(each, KeptField) for each in fields)):
        return loading

    def at_centres(rows: int, find: Callable[[Samples], Floats]) -> Floats:
        found = np.empty((rows, mesh.cell_count))

        def fill(patch: Patch) -> None:
            found[:, patch.cells] = find(Samples(mesh, patch, gauss_points(patch.element, 1)))

        list(
            in_parallel(fill, (it.where(some) for it in cells for some in slices(len(it), _BATCH)))
        )
        return found

    def principal() -> Floats:
        return at_centres(3, lambda it: principal_stresses(it.values(stress, sign)))

    def temperatures() -> Floats | float | None:
        if not isinstance(temperature, Field):
            return temperature
        return at_centres(1, lambda it: it.values(temperature))

    return _Centred(
        loading.states,
        loading.population,
        loading.model_units,
        loading.card_units,
        kept(stress, cells[0], ("centres", sign), principal),
        kept(temperature, cells[0], "centres", temperatures),
    )


@kernel
def _columns(values: Floats, columns: Integers, factor: float) -> Floats:
    out = np.empty((len(values), len(columns)))
    for row in range(len(values)):
        for i in range(len(columns)):
            out[row, i] = factor * values[row, np.uint64(columns[i])]
    return out
