"""Draws with matplotlib the plots that the library lays out."""

import textwrap
from itertools import compress
from typing import Any

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ._errors import InputError

_DASHES = ("solid", "dashed", "dotted", "dashdot")


def draw(plots: list[dict[str, Any]], kind: str | None, ax: Axes | None) -> Figure:
    chosen = [plot for plot in plots if kind in (None, plot["kind"])]
    if not plots:
        raise InputError("there is nothing to plot until a stage has finished")
    if not chosen:
        kinds = list(dict.fromkeys(plot["kind"] for plot in plots))
        raise InputError(f"`kind` is {kind!r}, but must be one of {kinds}")
    if ax is not None:
        _draw_one(chosen[0], ax)
        figure = ax.figure
        return figure if isinstance(figure, Figure) else figure.figure
    columns = min(2, len(chosen))
    rows = -(-len(chosen) // columns)
    figure = pyplot.figure(figsize=(6 * columns, 4 * rows), layout="constrained")
    for place, plot in enumerate(chosen, start=1):
        _draw_one(plot, figure.add_subplot(rows, columns, place))
    return figure


def _literal(text: str) -> str:
    """Keeps a user's dollar signs from being read as mathematics."""
    return text.replace("$", r"\$")


def _draw_one(plot: dict[str, Any], ax: Axes) -> None:
    areas = plot["areas"]
    rectangles = [
        Rectangle(
            (area["left"], area["bottom"]),
            area["right"] - area["left"],
            area["top"] - area["bottom"],
        )
        for area in areas
    ]
    colours = [area["colour"] for area in areas]
    ax.add_collection(
        PatchCollection(rectangles, facecolors=colours, linewidths=0, antialiaseds=False)
    )
    legend: dict[str, Any] = {area["name"]: Patch(color=area["colour"]) for area in areas}
    for line in plot["lines"]:
        style = _DASHES[line["style"] % len(_DASHES)]
        (legend[line["name"]],) = ax.plot(
            line["x"], line["y"], color=line["colour"], linestyle=style
        )
        dots = (list(compress(line[key], line["dots"])) for key in "xy")
        ax.plot(*dots, "o", color=line["colour"], markersize=4)
    for mark in plot["marks"]:
        ax.axvline(mark["x"], color="0.4", linewidth=0.8, linestyle="dotted")
        ax.text(
            mark["x"],
            0.5,
            _literal(mark["name"]),
            transform=ax.get_xaxis_transform(),
            rotation=90,
            ha="right",
            va="center",
            color="0.4",
            fontsize="small",
        )
    for key, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        scale = plot[key]
        ax.set(**{f"{key}scale": "log" if scale["logarithmic"] else "linear"})
        axis.set_ticks(scale["ticks"], [_literal(text) for text in scale["tick_labels"]])
        axis.set_ticks([], minor=True)
        ax.set(**{f"{key}lim": scale["limits"], f"{key}label": _literal(scale["label"])})
    ax.set_title(_literal(textwrap.fill(plot["title"], 60)), fontsize="medium")
    legend.pop("", None)
    if legend:
        ax.legend(
            legend.values(), [_literal(name) for name in legend], fontsize="small", loc="best"
        )
