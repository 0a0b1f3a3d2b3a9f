"""A sweep as one figure: along its first key, or as heat maps over its first two."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fdr_study.plots.style import RED, drawing, legend_below, plain

_MEASURES = {
    "predicted_rate": "predicted rate",
    "observed_rate": "observed rate",
    "identified_at": "identification index",
}
_MOST_TICKS = 8


def draw(name: str, table: pd.DataFrame, keys: list[str], paths: list[str]) -> None:
    table = table.astype(dict.fromkeys(_MEASURES, float))
    shown = [key for key in keys if key != "seed" and table[key].nunique() > 1]
    shown = shown or [max(keys, key=lambda key: table[key].nunique())]
    title = f"Sweep {plain(name)}: {len(table)} cells"
    for status, count in table["status"].value_counts().items():
        title += f", {count} {status}" if status != "converged" else ""
    if spread := [key for key in keys if key not in shown[:2] and table[key].nunique() > 1]:
        title += f"; medians over {', '.join(spread)}"
    with drawing(paths, height=3.2 if len(shown) == 1 else 2.9) as figure:
        figure.suptitle(title, fontsize=9)
        if len(shown) == 1:
            _lines(figure, table, shown[0])
        else:
            _heat_maps(figure, table, shown[0], shown[1])


def _label(key: str) -> str:
    return r"step, in units of $\beta$" if key == "step" else plain(key)


def _is_numeric(values: Any) -> bool:
    return all(type(value) in (int, float) for value in values)


def _lines(figure: Figure, table: pd.DataFrame, key: str) -> None:
    values = list(dict.fromkeys(table[key]))
    numeric = _is_numeric(values)
    x = table[key].astype(float) if numeric else table[key].map(values.index)
    rates, indices = figure.subplots(1, 2, sharex=True)

    median = _band(rates, x, table["predicted_rate"], RED, "predicted")
    _dots(rates, x, table["observed_rate"], "observed")
    if median.notna().any():
        best = median.idxmin()
        label = f"best: {best:g}" if numeric else f"best: {plain(values[int(best)])}"
        rates.plot(best, median[best], "*", color=RED, markersize=9, label=label)
    _band(indices, x, table["identified_at"], "black", "median")
    _dots(indices, x, table["identified_at"], "each cell")
    rates.set(xlabel=_label(key), ylabel="rate")
    indices.set(xlabel=_label(key), ylabel=_MEASURES["identified_at"], ylim=(0, None))
    rates.ticklabel_format(axis="y", useOffset=False)
    if not numeric:
        rates.set_xticks(range(len(values)), [plain(value) for value in values])
    elif 0 < 50 * min(values) < max(values):
        rates.set_xscale("log")
    for axes in (rates, indices):
        legend_below(axes, 3)


def _band(axes: Axes, x: Any, y: Any, color: str, label: str) -> Any:
    """The median at each x, within the range."""
    spread = y.groupby(x).agg(["min", "median", "max"])
    axes.fill_between(spread.index, spread["min"], spread["max"], color=color, alpha=0.12, lw=0)
    axes.plot(spread["median"], color=color, marker="_", label=label)
    return spread["median"]


def _dots(axes: Axes, x: Any, y: Any, label: str) -> None:
    axes.plot(x, y, "o", color="black", markersize=2.5, label=label)


def _heat_maps(figure: Figure, table: pd.DataFrame, across: str, up: str) -> None:
    orders = {key: list(dict.fromkeys(table[key])) for key in (across, up)}
    orders = {key: sorted(v) if _is_numeric(v) else v for key, v in orders.items()}
    places = [table[key].map(orders[key].index) for key in (up, across)]
    rates = table[["predicted_rate", "observed_rate"]].stack().dropna()
    for axes, (measure, title) in zip(
        figure.subplots(1, 3, sharey=True), _MEASURES.items(), strict=True
    ):
        grid = table[measure].groupby(places).median().unstack().to_numpy(float)
        shared = measure != "identified_at" and len(rates)
        low, high = (np.min(rates.to_numpy()), np.max(rates.to_numpy())) if shared else (None, None)
        image = axes.imshow(grid, origin="lower", aspect="auto", vmin=low, vmax=high)
        figure.colorbar(image, location="bottom").ax.locator_params(nbins=3)
        axes.set(title=title, xlabel=_label(across), facecolor="#dddddd")
        axes.grid(False)
        for axis, values in ((axes.xaxis, orders[across]), (axes.yaxis, orders[up])):
            at = range(0, len(values), -(-len(values) // _MOST_TICKS))
            words = [f"{values[i]:.3g}" if type(values[i]) is float else values[i] for i in at]
            axis.set_ticks(at, [plain(word) for word in words])
        axes.tick_params("x", labelrotation=45)
    figure.axes[0].set_ylabel(_label(up))
