"""Times `fdc prove` on all connected graphs of six nodes, and on families whose formulas it must find."""

import argparse
import itertools
import json
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import networkx as nx
from tables import ROOT, duration, row, target_folder

PROBLEMS = ["fdla", "fmmc"]
INDICES = 'i = "1..n", h = "1..n", j = "1..2*n", a = "1..3", b = "1..3"'
FAMILIES = {
    "double star": "u -- v; u -- x[i]; v -- y[i]",
    "double star of n and 2n leaves": "u -- v; u -- x[i]; v -- y[j]",
    "book of squares": "u -- v; u -- x[i]; v -- y[i]; x[i] -- y[i]",
    "book of triangles": "u -- v; u -- x[i]; v -- x[i]",
    "broom": "u -- v; v -- w; w -- x[i]",
    "lollipop": "u -- v; v -- x[i]; x[i] -- x[h]",
    "windmill of 4-cliques": "u -- x[i, a]; x[i, a] -- x[i, b]",
    "windmill of squares": "u -- x[i]; x[i] -- y[i]; y[i] -- z[i]; z[i] -- u",
    "windmill of triangles, with a tail": "t -- u; u -- x[i]; u -- y[i]; x[i] -- y[i]",
    "prism on a clique": "x[i] -- x[h]; y[i] -- y[h]; x[i] -- y[i]",
    "rook's graph": "x[i, a] -- x[h, a]; x[i, a] -- x[i, b]",
    "K(n, 2n, n)": "x[i] -- y[j]; y[j] -- z[h]; x[i] -- z[h]",
    "n-ary tree of depth 2": "u -- x[i]; x[i] -- y[i, h]",
    "barbell with a long bar": "x[i] -- x[h]; x[i] -- u; u -- v; v -- w; w -- y[i]; y[i] -- y[h]",
    "spider with legs of 1 and 3": "u -- t[i]; u -- x[i]; x[i] -- y[i]; y[i] -- z[i]",
    "n paths of 5 edges between two poles": "u -- w[i]; w[i] -- x[i]; x[i] -- y[i]; y[i] -- z[i]; z[i] -- v",
}
SPECS = [
    "data/families/star.toml:m=1..8",
    "data/families/barbell.toml",
    "kcs:n=3,m=2,k=10..",
    "star:n=2..,m=20",
    "star:n=100000,m=3",
    "path:n=50",
    "cycle:n=100",
    "grid:rows=3,cols=4",
    "data/germany50.edges",
]
RANDOM_FAMILIES = 60


def timed(*arguments: str | Path) -> tuple[str, float]:
    """The verdict of a command, and the seconds of its whole process."""
    command: list[str | Path] = [target_folder() / "release" / "fdc", *arguments, "--json"]
    started = time.perf_counter()
    output = subprocess.run(command, cwd=ROOT, capture_output=True, check=False).stdout
    return json.loads(output)["verdict"], time.perf_counter() - started


def prove(source: str | Path, folder: Path, *flags: str) -> tuple[float, float] | None:
    """The seconds of the proof and of its check, unless it is not proven."""
    verdict, seconds = timed("prove", source, "--certificate", folder / "proof.json", *flags)
    if verdict != "proven":
        return None
    validity, checking = timed("check", folder / "proof.json")
    assert validity == "valid", source
    return seconds, checking


def cell(times: tuple[float, float] | None) -> str:
    return "undecided" if times is None else f"{duration(times[0])}, checked in {duration(times[1])}"


def tally(problem: str, times: list[tuple[float, float] | None]) -> None:
    """Prints how many were proven, the median time of all, and the longest time of a proof."""
    seconds = [float("inf") if each is None else each[0] for each in times]
    proven = [taken for taken in seconds if taken < float("inf")]
    count = f"{len(proven)} of {len(times)}"
    print(row([problem, count, duration(statistics.median(seconds)), duration(max(proven))]))


def six_nodes(folder: Path, limit: str) -> None:
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 6 and nx.is_connected(graph)]
    for problem in PROBLEMS:
        times = []
        for graph in graphs:
            nx.write_edgelist(graph, folder / "graph.txt", data=False)
            times.append(prove(folder / "graph.txt", folder, "--problem", problem, "--time-limit", limit))
        tally(problem, times)


def family_file(folder: Path, links: list[str]) -> Path:
    path, edges = folder / "family.toml", "".join(f'[[edge]]\nlink = "{link}"\n' for link in links)
    path.write_text(f'version = 1\nparameters = {{ n = "2.." }}\nindices = {{ {INDICES} }}\n{edges}')
    return path


def named(folder: Path, limit: str) -> None:
    for source in SPECS:
        print(row([f"`{source}`", cell(prove(source, folder, "--time-limit", limit))]))
    for name, links in FAMILIES.items():
        path = family_file(folder, links.split("; "))
        times = [prove(path, folder, "--problem", problem, "--time-limit", limit) for problem in PROBLEMS]
        print(row([name, *map(cell, times)]))


def random_links(seed: int) -> list[str]:
    """One to three single nodes and one to three kinds of n copies, joined by a tree and up to two more links."""
    rng = random.Random(seed)
    kinds = ["u", "v", "w"][: rng.randint(1, 3)] + ["x[i]", "y[i]", "z[i]"][: rng.randint(1, 3)]
    rng.shuffle(kinds)
    tree = [f"{rng.choice(kinds[:place])} -- {kind}" for place, kind in enumerate(kinds) if place > 0]
    others = [f"{a} -- {b}" for a, b in itertools.combinations(kinds, 2)] + ["x[i] -- x[h]"]
    return tree + rng.sample(others, rng.randint(0, 2))


def random_families(folder: Path, limit: str) -> None:
    for problem in PROBLEMS:
        paths = (family_file(folder, random_links(seed)) for seed in range(RANDOM_FAMILIES))
        tally(problem, [prove(path, folder, "--problem", problem, "--time-limit", limit) for path in paths])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", default="60", help="the seconds for each proof")
    limit = parser.parse_args().time_limit
    subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        six_nodes(Path(folder), limit)
        random_families(Path(folder), limit)
        named(Path(folder), limit)


if __name__ == "__main__":
    main()
