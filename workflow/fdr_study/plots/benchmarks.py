"""Each solver's time on each problem."""

import pandas as pd

from fdr_study.plots.style import BLUE, RED, drawing

_LOOKS = [(RED, "o"), ("black", "s"), (BLUE, "^"), ("#118844", "D"), ("#a030a0", "v")]


def draw(races: pd.DataFrame, paths: list[str]) -> None:
    races = races.assign(case=races["problem"].str.replace("_", " ") + ", " + races["size"])
    cases = list(dict.fromkeys(races["case"]))
    with drawing(paths, height=3.6) as figure:
        axes = figure.subplots()
        solvers = races.dropna(subset="seconds").groupby("solver", sort=False)
        for i, ((solver, rows), (colour, marker)) in enumerate(zip(solvers, _LOOKS, strict=False)):
            look = {
                "color": colour,
                "marker": marker,
                "ms": 4,
                "lw": 0,
                "mfc": "none" if i else None,
            }
            y = rows["case"].map(cases.index) + 0.12 * (i - 1.5)
            axes.semilogx(rows["seconds"], y, label=solver, **look)
        axes.set_yticks(range(len(cases)), cases)
        axes.invert_yaxis()
        axes.set_xlabel("seconds to the target: a mark per seed, and none if it was not reached")
        figure.legend(loc="outside lower center", ncols=5)
