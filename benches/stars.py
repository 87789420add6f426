"""Runs the Criterion benchmark of stars, prints its table, and draws its log-log plot."""

import argparse
import json
import subprocess
from pathlib import Path

from matplotlib.figure import Figure
from tables import ROOT, duration, row, target_folder

ROUTES = {
    "formula": ("closed form", "#000000", "o"),
    "stratified": ("(16), Clarabel", "#cc79a7", "s"),
    "reduced": ("automatic reduction", "#0072b2", "D"),
    "native": ("(2), native", "#009e73", "^"),
    "clarabel": ("(2), Clarabel", "#d55e00", "v"),
}
SWEEPS = {"n": "tails n, with m = 3", "m": "tail length m, with n = 3"}

Times = dict[str, dict[int, float]]


def read(sweep: Path) -> Times:
    """Each route's median seconds, by size."""
    times: Times = {route: {} for route in ROUTES}
    for file in sweep.glob("*/*/new/estimates.json"):
        route, size = file.parts[-4:-2]
        times[route][int(size)] = 1e-9 * json.loads(file.read_text())["median"]["point_estimate"]
    return times


def tabulate(title: str, times: Times) -> None:
    print(row([title, *(label for label, _, _ in ROUTES.values())]))
    print(row(["---"] * (1 + len(ROUTES))))
    for size in sorted(times["formula"]):
        print(
            row([f"{size:,}", *(duration(found[size]) if size in found else "" for found in times.values())])
        )
    print()


def draw(sweeps: dict[str, Times], path: Path) -> None:
    figure = Figure(figsize=(9, 4), layout="constrained")
    panels = figure.subplots(1, len(sweeps), sharey=True)
    for axes, (title, times) in zip(panels, sweeps.items(), strict=True):
        for route, (label, colour, marker) in ROUTES.items():
            axes.loglog(
                *zip(*sorted(times[route].items()), strict=True), label=label, c=colour, marker=marker
            )
        axes.set_xlabel(title)
        axes.grid(color="#e4e4e4")
    panels[0].set_ylabel("seconds")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, default=Path("stars.svg"), help="where to save the plot")
    plot = parser.parse_args().plot
    subprocess.run(["cargo", "bench", "--bench", "stars"], cwd=ROOT, check=True)
    sweeps = {title: read(target_folder() / "criterion" / name) for name, title in SWEEPS.items()}
    for title, times in sweeps.items():
        tabulate(title, times)
    draw(sweeps, plot)


if __name__ == "__main__":
    main()
