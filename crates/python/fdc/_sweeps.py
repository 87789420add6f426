"""Many graphs at once: batches, regression suites and the paper."""

import json
import os
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Unpack

from . import _native
from ._display import Printed
from ._errors import Error, InputError, warn
from ._functions import solve
from ._graphs import Path
from ._network import Graph
from ._options import Options, require_known
from ._results import Solution

_AHEAD = 4
"""Each thread may run this many graphs ahead of a slow one."""

_Outcome = tuple[Graph, Solution | Exception]


def expand(spec: str) -> list[str]:
    """Every spec that the ranges in one such as "star:n=2..6,m=1..4" give. The last range runs fastest."""
    return _native.expand(spec)


def batch(
    graphs: Iterable[Graph] | str, *, jobs: int | None = None, **options: Unpack[Options]
) -> Iterator[_Outcome]:
    """Solves `jobs` graphs at a time, and yields each with its solution, in order and in constant memory.

    Text may be graph6, sparse6 or a spec with ranges. A graph that is refused comes with the exception instead.
    """
    require_known(options, Options.__optional_keys__)
    each = _written_out([graphs] if isinstance(graphs, str) else graphs)
    return _solved(each, jobs or os.cpu_count() or 1, options)


def _written_out(graphs: Iterable[Graph]) -> Iterator[Graph]:
    for graph in graphs:
        if not isinstance(graph, str):
            yield graph
        elif (text := graph.strip()) and not text.startswith("#"):
            try:
                yield from expand(text)
            except Error:
                yield text


def _solved(graphs: Iterable[Graph], jobs: int, options: Options) -> Iterator[_Outcome]:
    def attempt(graph: Graph) -> _Outcome:
        is_graph6 = isinstance(graph, str) and _native.is_graph6(graph) and not os.path.isfile(graph)
        try:
            return graph, solve(str(graph).encode() if is_graph6 else graph, **options)
        except (Error, OSError, MemoryError) as refusal:
            return graph, refusal

    pool, waiting = ThreadPoolExecutor(jobs), deque[Future[_Outcome]]()
    try:
        for graph in graphs:
            waiting.append(pool.submit(attempt, graph))
            if len(waiting) > _AHEAD * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@dataclass(frozen=True, kw_only=True)
class Case(Printed):
    """The outcome for one graph of a suite's case."""

    name: str
    graph: str
    line: int
    passed: bool
    expected: str
    found: str
    warning: str | None
    """Why a pass says little."""
    seconds: float


@dataclass(frozen=True, kw_only=True)
class Suite(Printed):
    """How many of a suite's cases passed, failed, and had their values recorded."""

    passed: int
    failed: int
    recorded: int
    cases: list[Case] = field(repr=False)


def suite(path: Path, *, record: bool = False, junit: Path | None = None) -> Suite:
    """Runs a TOML regression suite. `record` fills in its missing values, and `junit` names a report."""
    fields = _command("suite", *["--record"] * record, *_flags(junit=junit), "--", os.fspath(path))
    fields["cases"] = [Case(**case) for case in fields["cases"]]
    return Suite(**fields)


def paper(out: Path | None = None, *, trials: int | None = None, seed: int = 1) -> dict[str, Any]:
    """Recomputes Jafarizadeh and Jamalipour's paper, and gives the command's JSON. `out` is a report's folder."""
    return _command("paper", *_flags(out=out and os.fspath(out), trials=trials, seed=seed))


def _flags(**values: object) -> list[str]:
    return [f"--{name}={value}" for name, value in values.items() if value is not None]


def _command(*arguments: str) -> dict[str, Any]:
    """These go from files to files, so the command runs them, in a process that Ctrl-C can end."""
    command = [sys.executable, "-P", "-m", "fdc", "--json", *arguments]
    run = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", check=False
    )
    warn(line.removeprefix("note: ") for line in run.stderr.splitlines() if line.startswith("note: "))
    if not run.stdout:
        raise InputError(run.stderr.split("error: ", 1)[-1].strip())
    fields: dict[str, Any] = json.loads(run.stdout)
    return fields
