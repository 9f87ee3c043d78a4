"""What the stress on the free surface gives away: a wrong order, other axes, a lone sector."""

from collections.abc import Iterator
from functools import partial
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np

from paraview_plugin.datasets.component_orders import (
    KERNEL_ORDER,
    Components,
    all_layouts,
    canonical,
    in_kernel_order,
)
from paraview_plugin.datasets.geometry import Geometry
from paraview_plugin.datasets.stress import CHOOSE_ORDER, Stress
from paraview_plugin.framework.ranks import Ranks
from reliability_kernel.meshes.kept import kept
from reliability_kernel.meshes.lone_sector import lone_sector
from reliability_kernel.meshes.part import Part
from reliability_kernel.meshes.stress_axes import better_axes, better_reading
from reliability_kernel.meshes.traction import Faces, sample_faces, surface_traction
from reliability_kernel.risk.results import RiskMap

_FAR_BETTER = 0.5
_NOTABLE_TRACTION = 0.03

_latest: "WeakKeyDictionary[Geometry, tuple[object, list[str]]]" = WeakKeyDictionary()


def surface_warnings(
    geometry: Geometry, part: Part, read: Stress, surface: RiskMap, oriented: bool, ranks: Ranks
) -> list[str]:
    """Those for the faces of ``surface``. Axes matter only if some flaws are ``oriented``."""
    starts = geometry.starts["cell"]
    sample = partial(sample_faces, geometry.mesh, surface.mesh, surface.parents, read.field, starts)
    faces = Faces.joined(ranks.gather(kept(read.field, surface.mesh, "faces", sample)))
    plane = geometry.dimension == 2
    if not len(faces.sizes) or (plane and np.ptp(geometry.bounds[:, 2]) > 1e-6 * geometry.extent):
        return []
    values = hash((faces.corners.tobytes(), faces.stress.tobytes()))
    key = (values, part, read.name, read.layout, read.named, oriented)
    if geometry not in _latest or _latest[geometry][0] != key:
        # A sector's cuts bear stress, and are most of a thin one's surface.
        found = [*_order(faces, read), *_sector(faces, part, plane)]
        if not found:
            found = [*_shears(faces, read, plane)] or [
                *(_axes(faces, read, plane) if oriented else ())
            ]
        _latest[geometry] = (key, found)
    return _latest[geometry][1]


def _order(faces: Faces, read: Stress) -> Iterator[str]:
    """Where no names decide, a little evidence is enough for another solver's convention."""
    layout = tuple(map(canonical, read.layout))
    rivals = {
        other: name
        for other, name in all_layouts(len(layout)).items()
        if len(layout) in (3, 6) and tuple(map(canonical, other)) != layout
    }
    if read.named or not rivals or not set(layout) <= set(KERNEL_ORDER):
        return
    stored = [faces.stress[:, KERNEL_ORDER.index(name)] for name in layout]

    def traction(order: Components) -> float:
        return surface_traction(in_kernel_order(stored, order), faces.normals, faces.sizes)

    present, best = traction(layout), min(rivals, key=traction)
    if present >= _NOTABLE_TRACTION and traction(best) <= _FAR_BETTER * present:
        yield (
            f"The component order is probably wrong. Read as {' '.join(best)} ({rivals[best]}), "
            f"{read.name!r} fits the free surfaces far better: their traction is "
            f"{traction(best):.1%} of the stress, not {present:.1%}. Check the order "
            f"{CHOOSE_ORDER}."
        )


def _shears(faces: Faces, read: Stress, plane: bool) -> Iterator[str]:
    """A converter may put the right names on the wrong columns."""
    rivals = []
    for shears in () if plane else list(permutations((3, 4, 5)))[1:]:
        names = " ".join(KERNEL_ORDER[3 + shears.index(each)] for each in (3, 4, 5))
        rivals.append(better_reading(faces, names, faces.stress[:, (0, 1, 2, *shears)]))
    if best := min(filter(None, rivals), key=lambda each: each.after, default=None):
        yield (
            f"The component order is probably wrong. With its xy yz xz read as {best.reading}, "
            f"{read.name!r} fits the free surfaces far better: their traction is {best.after:.1%} "
            f"of the stress, not {best.before:.1%}. Check the export and the order {CHOOSE_ORDER}, "
            "and that the mesh was not turned or mirrored without its stress."
        )


def _axes(faces: Faces, read: Stress, plane: bool) -> Iterator[str]:
    if rival := better_axes(faces, plane):
        yield (
            f"The stress is probably not in the mesh's axes. Read as {rival.reading}, "
            f"{read.name!r} fits the free surfaces far better: their traction is {rival.after:.1%} "
            f"of the stress, not {rival.before:.1%}. The risk of surface and edge flaws is then "
            "wrong. Export the stress in global axes, and do not turn or mirror the mesh alone."
        )


def _sector(faces: Faces, part: Part, plane: bool) -> Iterator[str]:
    if found := lone_sector(faces, part, plane):
        cure = f"Set Copies, or --copies, to {found.copies:.4g}."
        if found.degrees >= 90:
            cure = "Give its planes of symmetry (Symmetry Planes, or --symmetry), or its Copies."
        elif found.degrees == 2:
            cure += " CalculiX writes an axisymmetric model so, unless it is given OUTPUT=2D."
        shape = "wedge" if found.degrees < 10 else "sector"
        yield (
            f"The mesh seems to be a {found.degrees:.4g}° {shape} of a round part. At most "
            f"1/{found.copies / part.copies:.4g} of that is counted, so the risk is too low. {cure}"
        )
