"""Reading the model that stands in OpenSees into plain arrays."""

from collections.abc import Sequence

import numpy as np

from seismorisk.engines._inference._geometry import Geometry, Member
from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._constraints import Tie
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._recording import Command


def read_geometry(freedoms: Freedoms, ties: Sequence[Tie], calls: Sequence[Command]) -> Geometry:
    ops, row = commands(), {tag: row for row, tag in enumerate(freedoms.nodes)}
    coordinates = [ops.nodeCoord(node) for node in freedoms.nodes]
    dimensions = max(map(len, coordinates))
    elements = {
        tag: Member(ops.eleType(tag), tuple(row[node] for node in ops.eleNodes(tag)))
        for tag in ops.getEleTags()
    }

    def by_axis(values: Sequence[Floats]) -> Floats:
        table = np.zeros((len(row), dimensions))
        for axis, own in enumerate(values):
            places = freedoms.along(axis + 1)
            table[[row[node] for node in freedoms.node[places].tolist()], axis] = own[places]
        return table

    axes = range(1, dimensions + 1)
    return Geometry(
        tags=freedoms.nodes,
        points=np.array([np.pad(point, (0, dimensions - len(point))) for point in coordinates]),
        elements=[element for element in elements.values() if element.rows],
        ties=[
            [Member(t.command, (row[t.retained], row[t.node])) for t in ties if t.axis == axis]
            for axis in axes
        ],
        fixed=by_axis([freedoms.fixed.astype(float)] * dimensions) > 0,
        mass=by_axis([freedoms.inertia(axis) for axis in axes]),
        load=by_axis([_loads(freedoms, dimensions)] * dimensions),
        diaphragm_normals=frozenset(
            call[1] for call in calls if call[0] == "rigidDiaphragm" and dimensions == 3
        ),
    )


def _loads(freedoms: Freedoms, dimensions: int) -> Floats:
    """Nodal loads, and each element's load shared among its nodes.

    An element's end forces add up to minus the load that it carries.
    """
    ops = commands()
    loads = freedoms.read(ops.nodeUnbalance)
    for element in ops.getEleTags():
        places = [freedoms.of[node] for node in ops.eleNodes(element)]
        forces = np.array(ops.eleForce(element) or ())
        if places and min(map(len, places)) >= dimensions and len(forces) == sum(map(len, places)):
            starts = np.cumsum([0, *map(len, places[:-1])])
            ends = forces[starts[:, None] + np.arange(dimensions)]
            carried = -ends.sum(axis=0)
            carried[np.abs(carried) < 1e-6 * np.abs(ends).max()] = 0.0
            for own in places:
                loads[own[:dimensions]] += carried / len(places)
    return loads
