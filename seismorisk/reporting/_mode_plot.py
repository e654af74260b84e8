"""A model with its floors and its first modes, side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from seismorisk.engines._model_check import ModelCheck
from seismorisk.engines._response import Floats
from seismorisk.reporting._style import COLOURS, FAINT, axes

# Depth is drawn up and to the right, at half its length.
_OBLIQUE = np.array([[1.0, 0.0], [0.42, 0.28], [0.0, 1.0]])
_SWAY = 0.15
_MOST_LABELS = 15


def plot_modes(check: ModelCheck, *, ax: Axes | None = None) -> Axes:
    """Draw a model to scale with its floor nodes, and beside it the first modes that are shaken.

    Members are drawn straight from node to node. A 3D model is seen at an angle.
    """
    ax, picture = axes(ax, grid=False), check._picture
    points = np.array(picture["points"]) @ _OBLIQUE
    points[:, 0] -= points[:, 0].min()
    width, height = np.ptp(points, axis=0)
    sway = _SWAY * max(height, width / 2)
    pitch = max(width + 2.2 * sway, 0.6 * height)
    floors = list(picture["floors"].items())
    _draw(ax, picture, points, "#222222")
    ax.plot(*points[[row for _, row in floors]].T, "o", color=COLOURS[3], markersize=4)
    for tag, row in floors[:: 1 + len(floors) // _MOST_LABELS]:
        style: dict[str, Any] = {"color": COLOURS[3], "fontsize": "small", "ha": "right"}
        ax.annotate(tag, tuple(points[row]), (-4, 3), textcoords="offset points", **style)
    titles = ["The model and\nits floor nodes"]
    for place, (number, moves) in enumerate(picture["modes"].items(), start=1):
        shifted, mode = points + np.array([place * pitch, 0.0]), int(number) - 1
        _draw(ax, picture, shifted, FAINT, 0.5)
        _draw(ax, picture, shifted + sway * np.array(moves) @ _OBLIQUE, COLOURS[0])
        mass = check.mass_ratios[mode]
        titles.append(f"Mode {number}: {check.periods[mode]:.3g} s\n{mass:.0%} of the mass")
    ax.set_xticks(width / 2 + pitch * np.arange(len(titles)), titles)
    ax.tick_params(axis="x", length=0)
    ax.spines["bottom"].set_visible(False)
    ax.set_xlim(width / 2 - 0.7 * pitch, width / 2 + pitch * (len(titles) - 0.5))
    ax.margins(y=0.08)
    ax.set_aspect("equal")
    ax.set_ylabel("Height (m)")
    return ax


def modes_figure(check: ModelCheck) -> Figure:
    figure = Figure(figsize=(10.4, 4.0), layout="constrained")
    ax = plot_modes(check, ax=figure.add_subplot())
    figure.set_figheight(min(10.0 * ax.get_data_ratio() + 0.9, 6.0))
    return figure


def _draw(
    ax: Axes, picture: Mapping[str, Any], points: Floats, colour: str, width: float = 1.0
) -> None:
    lines = points[np.array(picture["lines"], dtype=int).reshape(-1, 2)]
    ax.add_collection(LineCollection(list(lines), color=colour, linewidth=width))
    ax.plot(*points[picture["supports"]].T, linestyle="", marker=6, color=colour, markersize=6)
