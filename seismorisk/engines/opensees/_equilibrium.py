"""Reaching equilibrium in one step. Every rung of the ladder is held to the same test."""

from collections.abc import Callable, Iterator, Sequence

from seismorisk.engines._marching import HALVINGS
from seismorisk.engines.opensees._library import commands
from seismorisk.structures._setup import Setup

# Algorithms and their iteration limits. Krylov forms the tangent once for several iterations, and
# Newton tends to cycle when a hinge flips between loading and unloading.
DYNAMIC = (("KrylovNewton", 10), ("NewtonLineSearch", 20), ("Newton", 10))
STATIC = (("Newton", 10), ("NewtonLineSearch", 20), ("KrylovNewton", 50))
# Slow, for a step that can be halved no more. A hinge that snaps defeats the current tangent, while
# the initial one always points downhill.
LAST_RESORTS = (
    ("KrylovNewton", 300, "-iterate", "initial", "-increment", "initial", "-maxDim", 20),
    ("KrylovNewton", 200, "-maxDim", 10),
)
# Of the height. Gravity moves a model by about this much, and that is rounded too.
_SETTLEMENT = 1e-3
Rung = tuple[str, int, *tuple[str | int, ...]]


class NotConvergedError(Exception):
    pass


class Stepper:
    """`attempt(size)` tries one step and says whether OpenSees accepted it.

    `tolerance` is the unbalanced force that a step may leave. `negligible(size)` is the
    displacement that such a force would cause in a step of that size.
    """

    def __init__(
        self,
        attempt: Callable[[float], bool],
        ladder: Sequence[Rung],
        setup: Setup,
        tolerance: float,
        negligible: Callable[[float], float],
        last_resorts: Sequence[Rung] = (),
    ) -> None:
        self.rescues = 0
        self._analyse, self._setup, self._negligible = attempt, setup, negligible
        self._ladder, self._last_resorts = ladder, last_resorts
        self._tolerance = tolerance
        self._use(*self._ladder[0])

    def advance(self, size: float, halved: int = 0) -> Iterator[None]:
        """Advance by `size`, yielding after each part of it that is committed."""
        part = size / 2**halved
        for _ in range(2**halved):
            if self._attempt(part):
                yield
            else:
                self.rescues += 1
                yield from self._rescue(part, HALVINGS - halved)

    def _rescue(self, size: float, halvings: int) -> Iterator[None]:
        rungs = [*self._ladder[1:], *(() if halvings else self._last_resorts)]
        accepted = any(self._attempt_with(rung, size) for rung in rungs)
        self._use(*self._ladder[0])
        if accepted:
            yield
            return
        if not halvings:
            raise NotConvergedError
        for _ in range(2):
            if self._attempt(size / 2):
                yield
            else:
                yield from self._rescue(size / 2, halvings - 1)

    def _attempt_with(self, rung: Rung, size: float) -> bool:
        self._use(*rung)
        return self._attempt(size)

    def _use(self, algorithm: str, iterations: int, *options: str | int) -> None:
        self._iterations = iterations
        commands().test("NormUnbalance", self._tolerance, iterations)
        commands().algorithm(algorithm, *options)

    def _attempt(self, size: float) -> bool:
        ops, setup = commands(), self._setup
        if setup.round_off > self._tolerance:
            # Very stiff parts leave more unbalance than the tolerance by rounding alone. The force
            # then cannot show that the step has converged, so the last correction must show it.
            layout = setup.layout
            sway = max(abs(ops.nodeDisp(node, layout.direction)) for node in layout.nodes)
            sway += _SETTLEMENT * (layout.levels[-1] - layout.levels[0])
            correction = max(self._negligible(size), setup.stiffness_error * sway)
            ops.test("NormDispAndUnbalance", correction, setup.round_off, self._iterations, 0)
        accepted = self._analyse(size)
        if not accepted:
            forget_failed_step(self._setup.handler[0])
        return accepted


def forget_failed_step(handler: str) -> None:
    """`Transformation` keeps the failed displacements, and would pull its constraints apart."""
    if handler == "Transformation":
        commands().domainChange()
