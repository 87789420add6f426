"""Times whole solves of large networks, beside an earlier binary if one is given. Prints a Markdown table."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

from graphs import Case, large
from tables import ROOT, duration, row, target_folder


def run(fdc: str, case: Case) -> list[str]:
    """The time and the peak memory of one run, with its summary."""
    tolerance = ["--within", str(case.within)] if case.within else []
    command = [fdc, "solve", case.graph, "--largest-component", *tolerance]
    # A child's peak would count this script's own memory, so GNU time stands between them.
    with tempfile.NamedTemporaryFile("r") as peak:
        started = time.perf_counter()
        done = subprocess.run(
            ["time", "-f", "%M", "-o", peak.name, *command], capture_output=True, check=False
        )
        seconds = time.perf_counter() - started
        megabytes = int(peak.read().split()[-1]) / 1e3
    return [duration(seconds) + (f", exit {done.returncode}" if done.returncode else ""), f"{megabytes:,.0f}"]


def given(text: str) -> Case:
    graph, _, within = text.partition("@")
    return Case("given", graph, float(within) if within else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graphs", nargs="*", type=given, help="GRAPH or GRAPH@PERCENT [default: generated ones]"
    )
    parser.add_argument("--fdc", help="the binary to time [default: a release build of this folder]")
    parser.add_argument("--against", help="another binary to time on the same graphs")
    args = parser.parse_args()
    if not args.fdc:
        subprocess.run(["cargo", "build", "--release"], cwd=ROOT, check=True)
    binaries = [args.fdc or os.fspath(target_folder() / "release/fdc"), *filter(None, [args.against])]
    header = ["graph", *["time", "peak MB"] * len(binaries)]
    print(row(header), row(["---"] * len(header)), sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        for case in args.graphs or large(Path(folder)):
            print(
                row([Path(case.graph).name, *(cell for fdc in binaries for cell in run(fdc, case))]),
                flush=True,
            )


if __name__ == "__main__":
    main()
