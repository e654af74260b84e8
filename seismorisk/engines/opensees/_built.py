"""What the analyses need to know about the model that now stands in OpenSees."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seismorisk.engines._marching import first_story_cut
from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._constraints import Tie
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._setup import Handler, Setup

OUR_TAG = 987_654_321
"""For the series and pattern that we add, clear of those in a user's model."""


@dataclass(frozen=True)
class Built:
    setup: Setup
    freedoms: Freedoms
    ties: Sequence[Tie]
    ours: bool = True
    """Our models have a symmetric tangent and well-ordered tags, which allow a faster solver."""
    sparse: bool = False
    """A wall's strips tie whole stories together, and a sparse solver is then the faster one."""
    responses: Mapping[str, Callable[[], float]] = field(default_factory=dict)
    leapt: Callable[[], bool] | None = None
    """Says after each step whether it ended in a false equilibrium."""

    def shear_reader(self) -> Callable[[], float]:
        """A function for the horizontal force in the elements that cross the first story."""
        ops, layout, freedoms = commands(), self.setup.layout, self.freedoms
        if layout.vertical is None:
            places = freedoms.along(layout.direction)
            below = set(freedoms.node[places[freedoms.fixed[places]]].tolist())
        else:
            cut = first_story_cut(layout.levels[layout.stories[0] :])
            below = {node for node in freedoms.nodes if ops.nodeCoord(node, layout.vertical) <= cut}
        crossing = []
        for element in ops.getEleTags():
            nodes = ops.eleNodes(element)
            above = [node not in below for node in nodes]
            if any(above) and not all(above):
                starts = np.cumsum([0, *(len(freedoms.of[node]) for node in nodes[:-1])])
                crossing += [(element, int(start) + layout.direction) for start in starts[above]]
        force = ops.eleForce
        return lambda: float(sum([force(element, index) for element, index in crossing]))

    def by_floor(self, nodes: Sequence[int], values: Floats) -> Floats:
        """The nodes' values, each added to the nearest of the layout's nodes."""
        ops, layout = commands(), self.setup.layout
        if layout.vertical is None:
            places = {node: place for place, node in enumerate(layout.nodes)}
            nearest = np.array([places.get(node, len(places) - 1) for node in nodes])
        else:
            heights = np.array([ops.nodeCoord(node, layout.vertical) for node in nodes])
            # Counted from the top, so that a slab is nearer than the ground at the same height.
            apart = np.abs(heights[:, None] - layout.levels[::-1])
            nearest = len(layout.nodes) - 1 - apart.argmin(axis=1)
        return np.bincount(nearest, values, len(layout.nodes)).astype(float)

    def choose_solver(self, *, general: bool = False) -> None:
        system = None
        if self.ours and not general:
            system = "SparseGeneral" if self.sparse else "ProfileSPD"
        new_analysis(self.setup.handler, "Plain" if self.ours else "RCM", system)


def new_analysis(handler: Handler, numberer: str = "RCM", system: str | None = None) -> None:
    """By default with a solver that takes any matrix."""
    ops = commands()
    ops.wipeAnalysis()
    ops.constraints(*handler)
    ops.numberer(numberer)
    ops.system(system or ("BandGeneral" if len(ops.getNodeTags()) < 150 else "UmfPack"))
