"""Noticing a false equilibrium in any model, by the energy that an element gives out.

A broken element carries no force, so the solver can accept any position for a joint whose hinges
have all broken. The moments on that joint were in balance before. So if one iteration throws it
past the end of its hinges, one of them moves far against its own moment and loses that moment. It
gives out more energy than it can have stored. A balance of the whole model's energy cannot show
this, since the other hinges take in the same amount.
"""

import itertools

import numpy as np

from seismorisk.engines._response import Floats
from seismorisk.engines.opensees._built import Built
from seismorisk.engines.opensees._library import commands

# No element springs back by more than this rotation, or share of a story's height, as it unloads.
_ELASTIC_RECOVERY = 0.02
# Hinges and braces deform by up to a few times the drift of their story.
_TIMES_THE_DRIFT = 3.0
_FORCE_LOST = 0.02
_UNBREAKABLE = ("Elastic", "ModElastic")


class EnergyCheck:
    """`at_rest` are the displacements now. `tolerance` is a force too small to matter."""

    def __init__(self, built: Built, at_rest: Floats, tolerance: float) -> None:
        ops, freedoms, layout = commands(), built.freedoms, built.setup.layout
        self._height = float(np.median(layout.story_heights))
        self._floors = freedoms.at(layout.nodes, layout.direction)
        self._elements = _breakable(built)
        self.needed = bool(self._elements)
        # For each element force: its freedom, and the same freedom at the element's first node.
        pairs = [
            (place, freedoms.of[nodes[0]][min(axis, len(freedoms.of[nodes[0]]) - 1)])
            for nodes in map(ops.eleNodes, self._elements)
            for node in nodes
            for axis, place in enumerate(freedoms.of[node])
        ]
        self._own, self._first = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        rotation = freedoms.rotation[self._own]
        self._first[rotation] = -1  # a joint's rotation counts whole
        self._lengths = np.where(rotation, self._height, 1.0)
        self._least_force = 10 * tolerance * self._lengths
        self._moved, self._forces, self._at_rest = at_rest, self._read_forces(), True

    def fails(self, moved: Floats) -> bool:
        """Whether the way from the displacements of the last call to these was a false one."""
        change, before, at_rest = np.append(moved - self._moved, 0.0), self._forces, self._at_rest
        self._moved, self._forces, self._at_rest = moved, self._read_forces(), False
        sway = max(abs(b - a) for a, b in itertools.pairwise(change[self._floors].tolist()))
        allowed = _ELASTIC_RECOVERY * self._height + _TIMES_THE_DRIFT * sway
        travel = (change[self._own] - change[self._first]) * self._lengths
        if not (far := np.abs(travel) > allowed).any():
            return False
        old, new = np.concatenate(before), np.concatenate(self._forces)
        loaded = np.abs(old) > self._least_force
        # At rest a hinge may have had no moment yet, so a motion either way counts.
        against = np.where(loaded, old * travel < 0, at_rest)
        lost = np.abs(new) < np.where(loaded, _FORCE_LOST * np.abs(old), self._least_force)
        return bool((far & against & lost).any())

    def _read_forces(self) -> list[list[float]]:
        return list(map(commands().eleForce, self._elements))


def _breakable(built: Built) -> list[int]:
    """The elements that may break at a freedom with no mass. A mass cannot be thrown so far."""
    ops, freedoms = commands(), built.freedoms
    masses = freedoms.read(ops.nodeMass)
    light = ~freedoms.fixed & (freedoms.rotation | (masses <= 1e-3 * masses.max()))
    nodes, found = set(freedoms.node[light].tolist()), []
    for element in ops.getEleTags():
        ends = ops.eleNodes(element)
        if not ops.eleType(element).startswith(_UNBREAKABLE) and not nodes.isdisjoint(ends):
            # A few elements do not give a force for each of their freedoms.
            size = sum(len(freedoms.of[node]) for node in ends)
            found += [element] if len(ops.eleForce(element) or ()) == size else []
    return found
