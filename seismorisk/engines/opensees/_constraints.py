"""A model's constraints as equations, by which to check that OpenSees holds them."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._freedoms import Freedoms
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._recording import Command
from seismorisk.structures._setup import Handler, Setup

AUTO: Handler = ("Auto",)
_PLAIN: Handler = ("Plain",)
_TRANSFORMATION: Handler = ("Transformation",)
_TIES = ("equalDOF", "equalDOF_Mixed", "rigidDiaphragm", "rigidLink")
_MOST_TERMS = 4


class Tie(NamedTuple):
    """One freedom of `node` equals a sum over freedoms of `retained`, or zero for a support."""

    command: str
    retained: int
    node: int
    axis: int
    terms: dict[int, float]

    def __str__(self) -> str:
        if self.command == "fix":
            return f"the support of node {self.node} in freedom {self.axis}"
        return (
            f"{self.command} between nodes {self.retained} and {self.node} in freedom {self.axis}"
        )


def ties_of(calls: Iterable[Command]) -> list[Tie]:
    """Those of the calls' constraints that have not been removed since."""
    ops = commands()
    standing = {node: set(ops.getRetainedNodes(node)) for node in ops.getConstrainedNodes()}
    ties = (tie for call in calls if call[0] in _TIES for tie in _ties(call, standing))
    return [tie for tie in ties if tie.retained in standing.get(tie.node, ())]


def own_handler(calls: Sequence[Command]) -> Handler:
    return next((call[1:] for call in reversed(calls) if call[0] == "constraints"), _PLAIN)


def handlers(calls: Sequence[Command]) -> list[Handler]:
    """The user's own, then others to try where that one does not hold the constraints.

    Never Lagrange: it ends the process with modal damping, and in OpenSees 3.7 with a partly tied
    node, and the rounding of its multipliers can keep a step from converging.
    """
    names = {call[0] for call in calls} | {call[1] for call in calls if call[0] == "element"}
    # Plain ignores every constraint but equalDOF.
    rigid = names & {*_TIES[1:], "Joint2D", "Joint3D"}
    exact = [_TRANSFORMATION] if rigid else [_PLAIN, _TRANSFORMATION]
    own = own_handler(calls)
    return list(dict.fromkeys([exact[0] if own[0] in ("Plain", "Lagrange") else own, *exact, AUTO]))


def stricter(setup: Setup) -> Setup:
    """For a run in which a constraint did not hold: a penalty, or one ten times as large."""
    name, *values = setup.handler
    handler = AUTO
    if name == "Penalty":
        handler = (name, *(10 * value for value in values))
    elif name == "Auto":
        handler = (name, "-autoPenalty", (values[1] if values[:1] == ["-autoPenalty"] else 3.0) + 1)
    return replace(
        setup,
        handler=handler,
        round_off=10 * setup.round_off,
        stiffness_error=10 * setup.stiffness_error,
    )


def beyond_transformation() -> str | None:
    """A constraint that `Transformation` does not hold, though a linear solution may look right."""
    ops = commands()
    constrained, fixed = set(ops.getConstrainedNodes()), set(ops.getFixedNodes())
    for node in sorted(constrained):
        first, *others = ops.getRetainedNodes(node)
        if others:
            return f"the two constraints of node {node}, to nodes {first} and {others[0]}"
        tie, needed = (
            f"the constraint of node {node} to node {first}",
            {*ops.getRetainedDOFs(first, node)},
        )
        # The node then moves with its retained node, but its forces are lost.
        if first in constrained and needed & {*ops.getConstrainedDOFs(first)}:
            return f"{tie}, which is constrained itself"
        # The node is then put back to zero at the start of every step.
        if first in fixed and set() < needed & {*ops.getFixedDOFs(first)} < needed:
            return f"{tie}, which is fixed in only some of the tied freedoms"
    return None


class Constraints:
    def __init__(self, freedoms: Freedoms, ties: Sequence[Tie]) -> None:
        fixed = zip(
            *(a[freedoms.fixed].tolist() for a in (freedoms.node, freedoms.axis)), strict=True
        )
        self.ties = [*ties, *(Tie("fix", node, node, axis, {}) for node, axis in fixed)]
        self._places = np.zeros((len(self.ties), _MOST_TERMS), dtype=np.intp)
        self._factors = np.zeros(self._places.shape)
        for row, tie in enumerate(self.ties):
            terms = [(freedoms.of[tie.node][tie.axis - 1], -1.0)]
            terms += [(freedoms.of[tie.retained][axis - 1], f) for axis, f in tie.terms.items()]
            self._places[row, : len(terms)], self._factors[row, : len(terms)] = zip(
                *terms, strict=True
            )
        self._rotations = freedoms.rotation[self._places[:, 0]]

    def widest_gap(
        self, moved: Floats, size: float, at_rest: Floats | None = None
    ) -> tuple[float, Tie | None]:
        """How far `moved` is from the constraint that it breaks most, and that constraint.

        A rotation counts as the motion that it causes over a tenth of the model's `size`.
        A gap that was there `at_rest` may stay, as in a staged construction, or may close.
        """
        if not self.ties:
            return 0.0, None
        now = (moved[self._places] * self._factors).sum(axis=1)
        before = 0.0 if at_rest is None else (at_rest[self._places] * self._factors).sum(axis=1)
        gaps = np.minimum(np.abs(now), np.abs(now - before))
        gaps[self._rotations] *= size / 10
        row = int(gaps.argmax())
        return float(gaps[row]), self.ties[row]


def _ties(call: Command, constrained: Container[int]) -> Iterator[Tie]:
    name, *rest = call
    if name == "equalDOF":
        retained, node, *axes = map(int, rest)
        axes = axes or (
            commands().getConstrainedDOFs(node, retained) if node in constrained else []
        )
        yield from (Tie(name, retained, node, axis, {axis: 1.0}) for axis in axes)
    elif name == "equalDOF_Mixed":
        retained, node, _, *axes = map(int, rest)
        pairs = zip(axes[::2], axes[1::2], strict=False)
        yield from (Tie(name, retained, node, own, {other: 1.0}) for other, own in pairs)
    else:
        retained, *nodes = map(int, rest[1:])
        for node in (node for node in nodes if node in constrained):
            yield from _rigid(name, rest[0], retained, node)


def _rigid(name: str, kind: str | int, retained: int, node: int) -> Iterator[Tie]:
    """A rigid body moves by u + theta x r. `kind` is "bar", "beam", or a diaphragm's normal."""
    ops = commands()
    arm = np.subtract(ops.nodeCoord(node), ops.nodeCoord(retained))
    moves = list(range(len(arm)))
    # Each rotation's freedom, by the axis that it is about.
    turns = {(2, 3): {2: 3}, (3, 6): {0: 4, 1: 5, 2: 6}}.get(
        (len(arm), len(ops.nodeDisp(node))), {}
    )
    if name == "rigidDiaphragm":
        normal = int(kind) - 1
        if normal < len(arm) == 2:  # there the number is the freedom that is tied
            moves, turns = [normal], {}
        else:
            moves = [axis for axis in moves if axis != normal]
            turns = {about: freedom for about, freedom in turns.items() if about == normal}
    elif str(kind).lstrip("-").lower() == "bar":
        turns = {}
    x, y, z = [*arm.tolist(), 0.0, 0.0][:3]
    by_turn = ((0.0, z, -y), (-z, 0.0, x), (y, -x, 0.0))
    for axis in moves:
        levers = {freedom: by_turn[axis][about] for about, freedom in turns.items()}
        terms = {axis + 1: 1.0} | {freedom: lever for freedom, lever in levers.items() if lever}
        yield Tie(name, retained, node, axis + 1, terms)
    yield from (Tie(name, retained, node, freedom, {freedom: 1.0}) for freedom in turns.values())
