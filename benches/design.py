"""Measures `fdc design` against trying every choice, and against Frank-Wolfe. Prints Markdown tables."""

import argparse
import itertools
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any

import frank_wolfe
from tables import ROOT, duration, row, target_folder

RUNS = 5
GRAPHS = 30
Pair = tuple[int, int]


class Command:
    def __init__(self, folder: Path) -> None:
        self.binary = target_folder() / "release/fdc"
        self.folder = folder

    def text(self, *arguments: object, given: str = "") -> str:
        command = [str(part) for part in (self.binary, *arguments)]
        return subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout

    def design(self, *arguments: object, runs: int = 1) -> tuple[dict[str, Any], float]:
        """The result, and the median time of the whole process."""
        times = []
        for _ in range(runs):
            start = time.perf_counter()
            output = self.text("design", *arguments, "--json")
            times.append(time.perf_counter() - start)
        return json.loads(output), median(times)

    def write(self, name: str, rows: Iterable[Sequence[object]]) -> Path:
        path = self.folder / name
        path.write_text("".join(" ".join(map(str, cells)) + "\n" for cells in rows))
        return path


def small_spec(seed: int) -> str:
    nodes = 10 + seed % 11
    kinds = [
        f"erdos-renyi:n={nodes},p=0.25",
        f"geometric:n={nodes},edges={2 * nodes}",
        f"scale-free:n={nodes},m=1",
        f"small-world:n={nodes},k=2,p=0.2",
        f"scale-free:n={nodes},m=2",
        f"regular:n={nodes + nodes % 2},d=3",
    ]
    return f"{kinds[seed % len(kinds)]},seed={seed}"


def graph6(nodes: int, edges: set[Pair]) -> str:
    bits = "".join("01"[(u, v) in edges] for v in range(nodes) for u in range(v))
    groups = (int(bits[start : start + 6].ljust(6, "0"), 2) for start in range(0, len(bits), 6))
    return "".join(chr(63 + value) for value in (nodes, *groups))


def best_of_all(fdc: Command, spec: str, count: int) -> tuple[float, int]:
    """The least SLEM after adding so many links, by a solve of each choice, and the number of choices."""
    solved = json.loads(fdc.text("solve", spec, "--json"))
    edges = {
        (min(ends), max(ends)) for edge in solved["weights"] if (ends := (int(edge["u"]), int(edge["v"])))
    }
    absent = [pair for pair in itertools.combinations(range(solved["nodes"]), 2) if pair not in edges]
    graphs = [graph6(solved["nodes"], edges.union(links)) for links in itertools.combinations(absent, count)]
    lines = fdc.text("batch", given="\n".join(graphs)).splitlines()
    return min(json.loads(line)["slem"] for line in lines), len(graphs)


def quality(fdc: Command) -> None:
    print(row(["K", "mean share", "least share", "proven best", "solves", "choices", "slowest"]))
    print(row(["---"] * 7))
    for count in (1, 2):
        shares, results, choices = [], [], []
        for spec in map(small_spec, range(1, GRAPHS + 1)):
            (found, _), (best, tried) = fdc.design(spec, "--add", count), best_of_all(fdc, spec, count)
            assert found["bound"] <= best, spec
            # Where no link gains more than the tolerance, any choice is the best.
            possible = found["before"] - best
            shares.append((found["before"] - found["after"]) / possible if possible > 1e-6 else 1)
            results.append(found)
            choices.append(tried)
        proven = sum(found["status"] == "best" for found in results)
        work = [f"{sum(found['solves'] for found in results):,}", f"{sum(choices):,}"]
        slowest = duration(max(found["seconds"] for found in results))
        cells = [f"{mean(shares):.2%}", f"{min(shares):.2%}", f"{proven} of {GRAPHS}", *work, slowest]
        print(row([str(count), *cells]), flush=True)


def times(fdc: Command, others: Sequence[str]) -> None:
    shipped = [("germany50", "--add 1"), ("germany50", "--drop 10"), ("ieee300", "--add 10")]
    cases = [(str(ROOT / f"data/{name}.edges"), flags) for name, flags in shipped]
    cases += [(str(ROOT / "data/ieee118.edges"), "--failures"), *((graph, "--add 10") for graph in others)]
    print(row(["graph", "flags", "gap before", "gap after", "bound", "status", "solves", "time"]))
    print(row(["---"] * 8))
    for graph, flags in cases:
        found, seconds = fdc.design(graph, *flags.split(), runs=1 if graph in others else 3)
        gaps = [f"{1 - found[key]:.3g}" if key in found else "" for key in ("before", "after", "bound")]
        cells = [*gaps, found["status"], str(found["solves"]), duration(seconds)]
        print(row([Path(graph).stem, f"`{flags}`", *cells]), flush=True)


def loop_closures(poses: int, side: int, seed: int) -> list[Pair]:
    """A robot walks the streets of a square grid, and closes a loop with its last two visits to each corner."""
    draw, place, heading = random.Random(seed), (side // 2, side // 2), (1, 0)
    visits: dict[Pair, list[int]] = {}
    closures = []
    for pose in range(poses):
        earlier = visits.setdefault(place, [])
        closures += [(visit, pose) for visit in earlier[-2:] if pose - visit > 10]
        earlier.append(pose)
        while True:
            if draw.random() < 0.3:
                heading = draw.choice([(heading[1], heading[0]), (-heading[1], -heading[0])])
            if all(0 <= at + step < side for at, step in zip(place, heading, strict=True)):
                break
        place = (place[0] + heading[0], place[1] + heading[1])
    return closures


def tracks(fdc: Command) -> None:
    peers = ["Frank-Wolfe, largest", "Frank-Wolfe, sampled", "its time"]
    print(row(["poses", "streets", "weights", "kept", "λ₂", "bound", "time", *peers]))
    print(row(["---"] * 10))
    for (poses, side), spread in itertools.product(
        [(2000, 30), (2000, 80), (10000, 66), (10000, 200)], (1, 10)
    ):
        draw, closures = random.Random(poses).uniform, loop_closures(poses, side, seed=1)
        path = [(pose - 1, pose, round(draw(1, spread), 3)) for pose in range(1, poses)]
        links, count = [(u, v, round(draw(1, spread), 3)) for u, v in closures], len(closures) // 10
        files = [
            fdc.write("path.txt", (edge[:2] for edge in path)),
            "--candidates",
            fdc.write("links.txt", links),
        ]
        fixed = ["--problem", "connectivity", "--edge-weights", fdc.write("weights.txt", path + links)]
        found, seconds = fdc.design(*files, "--add", count, *fixed, runs=RUNS)
        theirs = [frank_wolfe.choose(poses, path, links, count) for _ in range(RUNS)]
        case = [f"{poses:,}", f"{side} × {side}", f"1 to {spread}", f"{count} of {len(links):,}"]
        ours = [f"{found['lower']:.3e}", f"{found['bound']:.3e}", duration(seconds)]
        peer = [f"{theirs[0].largest:.3e}", f"{theirs[0].sampled:.3e}"]
        print(row([*case, *ours, *peer, duration(median(run.seconds for run in theirs))]), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["quality", "times", "tracks"])
    parser.add_argument("graphs", nargs="*", help="further graphs for `times`, each of which gets ten links")
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as folder:
        fdc = Command(Path(folder))
        if arguments.table == "times":
            times(fdc, arguments.graphs)
        else:
            {"quality": quality, "tracks": tracks}[arguments.table](fdc)


if __name__ == "__main__":
    main()
