"""Reading the stress of a dataset, however the solver laid it out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from paraview_plugin.datasets import component_orders as orders
from paraview_plugin.datasets.blocks import Block
from paraview_plugin.datasets.cell_nodes import fill_midside_nodes, from_integration_points
from paraview_plugin.datasets.choices import ModelChoices
from paraview_plugin.datasets.component_orders import KERNEL_ORDER, Components
from paraview_plugin.datasets.geometry import Geometry, JoinedField
from paraview_plugin.datasets.stress_sources import (
    CHOOSE_STRESS,
    StressSource,
    automatic_source,
    is_local,
    named_source,
    sources_in,
)
from paraview_plugin.framework.ranks import Ranks
from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.errors import InputError
from reliability_kernel.meshes.mesh import Field

CHOOSE_ORDER = "(Component Order, or --order)"


@dataclass(frozen=True, eq=False)
class Stress:
    """The stress ``field``, and how it was read. ``named`` is whether names gave the layout."""

    field: Field
    name: str
    layout: Components
    named: bool
    origin: str
    warnings: tuple[str, ...]

    @property
    def order_statement(self) -> str:
        convention = orders.all_layouts(len(self.layout)).get(self.layout, "as given")
        return f"{' '.join(self.layout)} ({'from the names' if self.named else convention})"


def read_stress(
    blocks: Sequence[Block],
    geometry: Geometry,
    counted: Booleans,
    choices: ModelChoices,
    ranks: Ranks,
) -> Stress:
    """The stress of the blocks that hold ``counted`` cells."""
    offers = {index: sources_in(blocks[index]) for index in geometry.blocks_with(counted)}
    source, warnings = _choose(offers, geometry.dimension, choices.stress, ranks)
    own = {index: _counterpart(source, each, blocks[index]) for index, each in offers.items()}
    width = _tensor_width(source, geometry.dimension, choices.order)
    columns = {index: _columns(blocks[index], each, width) for index, each in own.items()}
    named = source.components is not None and (choices.order is None or len(source.arrays) > 1)
    if named and source.components:
        layout = _in_mesh_axes(source, width, geometry, choices)
        _possible([layout], list(columns.values()), source, ranks)
    else:
        layout, more_warnings = _unnamed_layout(
            source, width, list(columns.values()), choices, ranks
        )
        warnings += more_warnings
    _check_complete(source, layout, geometry, choices)

    pieces: list[Floats | None] = [None] * len(blocks)
    copied = False
    for index, each in own.items():
        stored = blocks[index].values(each.arrays[0], each.place)
        as_stored = tuple(map(orders.canonical, layout)) == KERNEL_ORDER and len(each.arrays) == 1
        if as_stored and stored is not None and stored.dtype.kind == "f":
            pieces[index] = stored.reshape(len(columns[index][0]), -1, 6)
        else:
            pieces[index], copied = orders.in_kernel_order(columns[index], layout), True
    field, origin, more_warnings = _placed(pieces, source, geometry, ranks)
    if len(blocks) > 1 and ranks.count == 1 and not copied:
        again = partial(_placed, pieces, source, geometry, ranks)
        field = JoinedField(field.values, field.location, join=lambda: again()[0])
    return Stress(field, source.name, layout, named, origin, (*warnings, *more_warnings))


def _in_mesh_axes(
    source: StressSource, width: int, geometry: Geometry, choices: ModelChoices
) -> Components:
    """The named components. Those in r, phi and z lie along x, y and z only in a 2-D section."""
    components, axis = (source.components or ())[:width], choices.part.axisymmetric
    if not orders.is_cylindrical(components):
        return components
    depth = geometry.bounds[1, 2] - geometry.bounds[0, 2]
    if axis in ("x", "y") and geometry.dimension == 2 and depth <= 1e-6 * geometry.extent:
        return orders.in_section(components, axis)
    cure = "Export the x, y and z components, or the 2-D section of an axisymmetric model"
    if geometry.dimension == 2:
        cure = "Set Model Type to axisymmetric (--axisymmetric y), with the mesh in the xy plane"
    raise InputError(
        f"The components of {source.name!r} are named {', '.join(components).upper()}, in "
        f"cylindrical axes, which only an axisymmetric model places in x, y and z. {cure}."
    )


def _choose(
    offers: dict[int, list[StressSource]], dimension: int, wanted: str | None, ranks: Ranks
) -> tuple[StressSource, list[str]]:
    own = list(dict.fromkeys(source for each in offers.values() for source in each))
    sources = [source for each in ranks.gather(own) for source in each]
    if wanted is not None:
        return named_source(sources, wanted), []
    source, certain = automatic_source(sources, dimension)
    doubt = (
        f"The array {source.name!r} is taken as the stress only because it is the one tensor. "
        "Check it, and choose it (Stress Array, or --stress) to confirm."
    )
    local = (
        f"The name of {source.name!r} says that it is in local axes. Unless those are the global "
        "ones, the risk is wrong: export the stress in global axes, or choose it to confirm."
    )
    return source, [local] if is_local(source) else [] if certain else [doubt]


def _counterpart(source: StressSource, offered: list[StressSource], block: Block) -> StressSource:
    """The block's own version of ``source``, which may have more or fewer integration points."""
    for each in offered:
        if each.key != source.key:
            continue
        same_names = list(dict.fromkeys(each.components or ())) == list(
            dict.fromkeys(source.components or ())
        )
        if same_names and (each.components or len(each.columns) == len(source.columns)):
            return each
        raise InputError(
            f"The stress {source.name!r} has other components in {block.title} than elsewhere. "
            "Export all blocks alike, or leave that one out (Exclude, or --exclude)."
        )
    raise InputError(
        f"There is no stress {source.name!r} in {block.title}. Export it there too, or leave that "
        "part out (Exclude, or --exclude)."
    )


def _tensor_width(source: StressSource, dimension: int, order: str | None) -> int:
    """How many of the source's columns make one tensor."""
    count = len(source.columns)
    if source.components:
        width = len(set(source.components))
        if source.components == source.components[:width] * (count // width):
            return width
    elif count in (3, 4, 6, 9):
        return count
    elif source.place == "cell":
        widths = (6,) if dimension == 3 else (3, 4, 6, 9)
        fitting = [w for w in widths if count % w == 0 and orders.layouts(order or "vtk", w)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise InputError(
                f"The {count} components of {source.name!r} can be split among integration points "
                f"in several ways. List one point's, as in xx,yy,zz,xy {CHOOSE_ORDER}."
            )
    raise InputError(
        f"The array {source.name!r} has {count} components that make no stress tensor, which has "
        f"3, 4, 6 or 9, each once. {CHOOSE_STRESS} that does."
    )


def _columns(block: Block, source: StressSource, width: int) -> list[Floats]:
    """For each component, its values by row and integration point."""
    arrays = {name: np.asarray(block.values(name, source.place)) for name in source.arrays}
    if len(arrays) > 1:
        picked = [arrays[name].reshape(len(arrays[name]), -1)[:, at] for name, at in source.columns]
        if len(picked) == width:
            return [column[:, None] for column in picked]
        return [np.column_stack(picked[index::width]) for index in range(width)]
    (values,) = arrays.values()
    rows = len(values)
    if source.place == "field":
        rows = block.dataset.GetNumberOfCells()
        if len(values) % rows or len(values) == rows or not block.dataset.IsHomogeneous():
            raise InputError(
                f"The {len(values)} rows of the field array {source.name!r} cannot be dealt evenly "
                f"to {rows} cells as integration points. {CHOOSE_STRESS} at nodes or in cells."
            )
    return list(np.moveaxis(values.reshape(rows, -1, width), 2, 0))


def _unnamed_layout(
    source: StressSource,
    width: int,
    blocks: list[list[Floats]],
    choices: ModelChoices,
    ranks: Ranks,
) -> tuple[Components, list[str]]:
    def nonzero(indices: Sequence[int]) -> bool:
        return ranks.any(any(_has_values(each[at]) for each in blocks for at in indices))

    if choices.order is not None:
        candidates = orders.layouts(choices.order, width)
        if not candidates:
            raise InputError(
                f"The order {choices.order!r} does not describe {width} components, which "
                f"{source.name!r} has. Choose another, or list them {CHOOSE_ORDER}."
            )
        layout = _possible(candidates, blocks, source, ranks)[0]
        names = source.components or layout
        own = tuple(
            map(orders.canonical, layout if orders.is_cylindrical(names) else names[:width])
        )
        overruled = f"The chosen order overrules the names on {source.name!r}: {' '.join(own)}."
        return layout, [overruled] if own != tuple(map(orders.canonical, layout)) else []
    if source.unclear:
        raise InputError(
            f"The components of {source.name!r} are named {', '.join(source.unclear)}, which does "
            f"not say how they lie to x, y and z. If it is the stress, list them {CHOOSE_ORDER}."
        )
    layout, *others = _possible(list(orders.all_layouts(width)), blocks, source, ranks)
    doubtful = {3: (1, 2), 4: (1, 2, 3), 6: (3, 4, 5)}.get(width, ()) if others else ()
    if not nonzero(doubtful):
        return layout, []
    return layout, [
        f"The components of {source.name!r} have no names, and are read as {' '.join(layout)}. "
        f"Solvers differ in this, and it changes the risk: confirm the order {CHOOSE_ORDER}."
    ]


def _has_values(column: Floats) -> bool:
    return orders.largest(column[:1000]) > 0 or orders.largest(column) > 0


def _possible(
    candidates: list[Components], blocks: list[list[Floats]], source: StressSource, ranks: Ranks
) -> list[Components]:
    """The ``candidates`` under which the tensor is symmetric everywhere."""

    def holds(layout: Components, columns: list[Floats]) -> bool:
        # A listed order may pass over a column; a convention's padding must really be empty.
        padding = [at for at, name in enumerate(layout) if name == orders.UNUSED]
        padded = len(candidates) == 1 or not any(_has_values(columns[at]) for at in padding)
        return padded and orders.fits(columns, layout)

    own = [all(holds(layout, columns) for columns in blocks) for layout in candidates]
    everywhere = np.all(ranks.gather(own), axis=0)
    if not everywhere.any():
        raise InputError(
            f"{source.name!r} is not a symmetric tensor when read as {' '.join(candidates[0])}. "
            f"Choose the Cauchy stress, or give the right order {CHOOSE_ORDER}."
        )
    return [layout for layout, fits in zip(candidates, everywhere, strict=True) if fits]


def _check_complete(
    source: StressSource, layout: Components, geometry: Geometry, choices: ModelChoices
) -> None:
    depth = geometry.bounds[1, 2] - geometry.bounds[0, 2]
    if geometry.dimension == 3:
        needed, model = KERNEL_ORDER, "a solid model"
    elif depth > 1e-6 * geometry.extent:
        needed, model = KERNEL_ORDER, "a model that does not lie in the xy plane"
    elif choices.part.axisymmetric:
        needed, model = KERNEL_ORDER[:4], "an axisymmetric model, with zz the hoop stress,"
    else:
        needed, model = ("xx", "yy", "xy"), "a plane model"
    missing = [name for name in needed if name not in map(orders.canonical, layout)]
    if missing:
        raise InputError(
            f"{source.name!r} lacks {', '.join(missing)}: {model} needs the components "
            f"{', '.join(needed)}. Export them all, or choose another stress array."
        )


def _placed(
    pieces: list[Floats | None], source: StressSource, geometry: Geometry, ranks: Ranks
) -> tuple[Field, str, list[str]]:
    """The blocks' ``pieces[row, point, component]`` as one field, with where it came from."""
    present = [piece for piece in pieces if piece is not None]
    points = max(ranks.gather(max((piece.shape[1] for piece in present), default=1)))
    blank = np.full((points, 6), np.nan, np.result_type(np.float32, *present))
    pieces = [
        piece
        if piece is None or piece.shape[1] == points
        else np.pad(piece, ((0, 0), (0, points - piece.shape[1]), (0, 0)))
        for piece in pieces
    ]
    values = geometry.joined(pieces, "node" if source.place == "node" else "cell", blank)
    if source.place == "node":
        nodal, filled = fill_midside_nodes(geometry, values[:, 0], zeros=True)
        midside = ", midside nodes filled from the corners" if ranks.any(filled) else ""
        return Field(nodal), f"at nodes{midside}", []
    if points == 1:
        return Field(values[:, 0], "cell"), "one value a cell", []
    field, averaged, own_nodes = from_integration_points(geometry, values, source.name)
    doubt = (
        f"The integration points of {source.name!r} follow no known rule in some cells, which use "
        "their mean. That hides peaks and lowers the risk: export the stress at nodes."
    )
    origin = "at integration points, extrapolated to nodes"
    if ranks.any(own_nodes):
        origin = "at the nodes of each cell"
    return field, origin, [doubt] * ranks.any(averaged)
