"""What is allowed in a user's model, but is probably a slip. Each warning is whole sentences."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from seismorisk import units
from seismorisk.engines._inference._geometry import Geometry
from seismorisk.engines._inference._layout import weight_of
from seismorisk.engines._response import Floats
from seismorisk.engines._static_results import Eigen
from seismorisk.engines.opensees import _gravity
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._constraints import own_handler
from seismorisk.engines.opensees._handler import Trial
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._recording import Command

_PUSHES = ("DisplacementControl", "ArcLength", "MinUnbalDispNorm")
_NEED_GRAVITY = ("PDelta", "Corotational", "Fiber")
_DAMPERS = ("Viscous", "ViscousDamper", "BilinearOilDamper", "Maxwell", "Damper")
_LEAST_DAMPING, _MOST_DAMPING = 0.001, 0.25
_WEIGHT_RANGE = (0.6, 1.6)
_LEANING = 0.003
_SHORT_STORY = 0.25


def loose_nodes(nodes: Sequence[int]) -> str:
    listed = ", ".join(map(str, nodes[:10])) + (" and more" if len(nodes) > 10 else "")
    subject = f"Node {listed} is" if len(nodes) == 1 else f"Nodes {listed} are"
    return f"{subject} loose: no element or constraint is joined there. Connect or remove each one."


def of_handler(own: Trial, chosen: Trial, calls: Sequence[Command]) -> Iterator[str]:
    same_period = abs(own.period / chosen.period - 1) < 1e-3
    # Lagrange is never tried, but it holds every constraint, as the one that is chosen does.
    if own_handler(calls)[0] != "Lagrange" and (own.fault or own.gap > 0.01 or not same_period):
        if own.sway is None:
            fault = own.fault or "cannot solve this model"
        elif own.broken:
            fault = own.fault or f"does not hold {own.broken}"
        else:
            fault = own.fault or "loses digits to its penalty"
        if own.sway is not None and not same_period:
            fault += f", and gives a period near {own.period:.3g} s against {chosen.period:.3g} s"
        yield (
            f"OpenSees's {own.handler[0]} constraint handler {fault}. {chosen.handler[0]} is used "
            "instead, so results may differ from those of your own script."
        )
    if chosen.stiffness_error > 0.01:
        yield (
            f"Some elements are so stiff that rounding changes the lateral stiffness by about "
            f"{chosen.stiffness_error:.0%}. Make rigid parts at most 10,000 times as stiff as the "
            "rest."
        )


def of_model(built: Built, model: Geometry, calls: Sequence[Command]) -> Iterator[str]:
    layout = built.setup.layout
    axis, heights = layout.direction - 1, layout.story_heights
    weight, seismic = weight_of(model, layout.direction), model.mass[:, axis].sum() * layout.g
    if weight and not _WEIGHT_RANGE[0] <= weight / seismic <= _WEIGHT_RANGE[1]:
        yield (
            f"The gravity load, {weight:.4g}, is {weight / seismic:.3g} times the mass times g, "
            f"{seismic:.4g}. Check the units of both. If the frame carries only part of the "
            "building's weight, P-delta needs a leaning column for the rest."
        )
    elif not weight and any(call[1:2] and call[1] in _NEED_GRAVITY for call in calls):
        yield "It carries no gravity load, so it has no P-delta effect. Add the floors' weight."
    lateral = abs(model.load[:, axis].sum()) / seismic
    moved = [commands().nodeDisp(node, layout.direction) for node in layout.nodes]
    leaning = np.abs(np.diff(moved)[layout.stories] / heights).max()
    if lateral > 0.005 or leaning > _LEANING or _pushed(calls):
        yield (
            f"Before the earthquake, it carries a lateral load of {lateral:.1%} of its weight and "
            f"has a story drift of {leaning:.2%}. Every run starts from there. If a pushover or "
            "another analysis was left in, remove it."
        )
    if min(heights) < _SHORT_STORY * np.median(heights):
        yield (
            f"Story {np.argmin(heights) + 1} is only {min(heights) * units.g / layout.g:.2g} m "
            "high, so a small displacement there counts as a large drift. Check the floors."
        )
    yield from _ignored_by_opensees(built, model, calls)


def _ignored_by_opensees(built: Built, model: Geometry, calls: Sequence[Command]) -> Iterator[str]:
    ops, axis = commands(), built.setup.layout.direction - 1
    standing = set(ops.getEleTags())
    for call in (call for call in calls if call[0] == "element" and call[2] in standing):
        given = [value for flag, value in itertools.pairwise(call) if flag in ("-mass", "-rho")]
        if any(given):
            node = ops.eleNodes(call[2])[-1]
            if model.mass[model.row[node], axis] <= ops.nodeMass(node)[axis] * (1 + 1e-12):
                yield (
                    f"OpenSees ignores the mass of element {call[2]} ({call[1]}). Check the "
                    "option's name for that element, or put the mass on the nodes."
                )
                break
    tied = {tie.node for tie in built.ties}
    asked = {node for call in calls if call[0] == "rigidDiaphragm" for node in call[3:]}
    if left := sorted(asked & model.row.keys() - tied):
        yield (
            f"OpenSees leaves node {left[0]} out of its rigid diaphragm. A diaphragm's nodes must "
            "have exactly the same height as its retained node."
        )


def of_damping(calls: Sequence[Command], modes: Eigen, ratios: Floats) -> Iterator[str]:
    first = int(modes.excited[0])
    devices = any(call[0] == "damping" or (call[1:2] and call[1] in _DAMPERS) for call in calls)
    if ratios[first] < _LEAST_DAMPING and not devices:
        yield (
            f"It has no damping, or almost none: its first sway mode gets {ratios[first]:.2%}. Add "
            "rayleigh or modalDamping. Springs and trusses take Rayleigh damping only with "
            "-doRayleigh 1."
        )
    elif ratios[first] > _MOST_DAMPING and not devices:
        yield (
            f"Its first sway mode gets {ratios[first]:.0%} damping. Check the damping's "
            "coefficients: 5% is written 0.05."
        )
    asked = next((c[1:] for c in reversed(calls) if c[0] in ("modalDamping", "modalDampingQ")), ())
    alone = not devices and not any(call[0] in ("rayleigh", "region") for call in calls)
    if asked and not 0.97 * asked[0] <= ratios[0] <= (1.03 * asked[0] if alone else np.inf):
        yield (
            f"modalDamping asks for {asked[0]:.2%} in the first mode, but OpenSees gives it "
            f"{ratios[0]:.2%}. Call eigen just before modalDamping, under gravity loads and "
            "with a constraint handler that uses no penalty."
        )


def of_own_eigenvalue(
    eigenvalue: float | None, calls: Sequence[Command], modes: Eigen
) -> Iterator[str]:
    """Gravity changes a period a little. OpenSees's own solvers can be wrong by far more."""
    damped = any(call[0] in ("rayleigh", "modalDamping") or "-rayleigh" in call for call in calls)
    if eigenvalue is not None and damped:
        period = 2 * np.pi / np.sqrt(abs(eigenvalue) or np.nan)
        if not 0.5 < period / modes.periods[0] < 2:
            yield (
                f"Its own eigen command gives a first period of {period:.3g} s, but the model's is "
                f"{modes.periods[0]:.3g} s. If the damping comes from that, it is wrong. "
                "OpenSees's eigen can be wrong under Penalty, and with chains of constraints."
            )


def of_loads(calls: Sequence[Command], *, script: bool) -> Iterator[str]:
    states = _gravity.pattern_states(calls)
    if _gravity.GROWING in states.values():
        yield (
            "Gravity is not held with loadConst after its analysis, so in your own script it would "
            "grow with time. It is held here."
        )
    for pattern, state in states.items():
        if state == _gravity.HELD_AT_ZERO or (state == _gravity.WAITING and not script):
            yield (
                f"The loads of pattern {pattern} are never applied. If they should be, analyse "
                "them before loadConst."
            )


def _pushed(calls: Sequence[Command]) -> bool:
    """Whether a pushover has been run."""
    integrator = analysis = None
    for name, *arguments in calls:
        integrator = arguments[0] if name == "integrator" else integrator
        analysis = arguments[0] if name == "analysis" else analysis
        if name == "analyze" and integrator in _PUSHES and analysis == "Static":
            return True
    return False
