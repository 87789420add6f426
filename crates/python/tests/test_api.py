import math
import pickle
import re
import runpy
import signal
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import fdc

ROOT = Path(__file__).parents[3]
PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
SLOW = "geometric:n=1500,edges=4000"


@pytest.mark.parametrize(
    ("graph", "nodes"),
    [
        (nx.path_graph([(0, 1), "1", 1]), [(0, 1), "1", 1]),
        (nx.MultiGraph([("c", "b"), ("b", "a")]), ["c", "b", "a"]),
        (PATH, [0, 1, 2]),
        (PATH.astype(bool), [0, 1, 2]),
        (scipy.sparse.csr_matrix(PATH), [0, 1, 2]),
        (scipy.sparse.lil_array(PATH), [0, 1, 2]),
        ([("z", "y"), ["y", "x"]], ["z", "y", "x"]),
        (iter([(10, 9), (9, 2)]), [2, 9, 10]),
        ("path:n=3", ["0", "1", "2"]),
    ],
)
def test_every_kind_of_graph_keeps_its_nodes(graph, nodes):
    solution = fdc.solve(graph)
    assert solution.status == "optimal" and solution.lower <= 0.5 <= solution.upper
    assert solution.nodes == nodes
    assert {frozenset(edge) for edge in solution.weights} == {frozenset(nodes[:2]), frozenset(nodes[1:])}
    assert np.allclose(solution.W.toarray(), [[0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]], atol=1e-3)


def test_w_has_the_slem_and_the_certificate_holds():
    solution = fdc.solve(ROOT / "data/ieee14.edges", problem="fmmc", tol=np.float32(1e-8))
    moduli = np.sort(np.abs(np.linalg.eigvalsh(solution.W.toarray())))
    assert moduli[-2] == pytest.approx(solution.slem, abs=1e-13) and solution.W.min() >= 0
    assert fdc.check(solution.certificate).valid
    assert not fdc.check(solution.certificate.replace('"upper":0.', '"upper":0.0')).valid


def test_verify_takes_dicts_matrices_names_and_pins():
    graph = nx.karate_club_graph()
    best = fdc.solve(graph)
    for weights in (best.weights, best.W, best.W.toarray()):
        assert fdc.verify(graph, weights).verdict == "optimal"
    assert fdc.verify(graph, "metropolis").verdict == "suboptimal"
    assert "off the graph" in fdc.verify(PATH, np.full((3, 3), 1 / 3)).reason
    pinned = fdc.verify([(0, 1), (0, 2), (0, 3), (3, 4)], pins={(0, leaf): 0.4 for leaf in (1, 2, 3)})
    assert (pinned.verdict, pinned.slem) == ("suboptimal", pytest.approx(0.774596669))


def test_a_nearly_feasible_matrix_is_repaired_and_any_other_is_rated():
    cycle = nx.cycle_graph(4)
    with pytest.warns(fdc.Note, match="nearest feasible"):
        cast = fdc.verify(cycle, fdc.solve(cycle).W.toarray().astype(np.float32))
    assert cast.verdict == "optimal" and 0 < cast.repair < 1e-7
    directed = fdc.verify(cycle, (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2)
    assert (directed.verdict, directed.keeps_average) == ("infeasible", True)
    assert directed.problem == "fdla" and directed.nearest_slem == pytest.approx(0.5)
    assert any('problem="fmmc"' in remark for remark in directed.remarks)
    assert directed.norm == pytest.approx(math.sqrt(0.5))


def test_the_version_is_the_workspaces():
    assert f'version = "{fdc.__version__}"' in (ROOT / "Cargo.toml").read_text("utf-8").splitlines()


def test_formula_orbits_and_compare():
    path = fdc.formula(nx.path_graph("abcde"))
    assert path.slem == pytest.approx(math.cos(math.pi / 5)) and path.weights["a", "b"] == 0.5
    assert fdc.formula("star:n=3,m=2").W.shape == (7, 7)
    assert fdc.formula("star:n=1000000,m=1000000").classes[0].fraction == "1/500001"
    found = fdc.orbits([("x", "hub"), ("hub", "y")])
    assert (found.group_order, found.node_orbits) == ("2", [["x", "y"], ["hub"]])
    assert [speed.steps for speed in fdc.compare(nx.cycle_graph(6)).methods] == [28, 35, None, 28]


@pytest.mark.parametrize("function", [fdc.solve, fdc.verify, fdc.formula, fdc.orbits, fdc.compare])
def test_results_pickle(function):
    result = function(nx.petersen_graph())
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize(
    ("call", "exception", "cause"),
    [
        (lambda: fdc.solve("missing.txt"), FileNotFoundError, "missing.txt"),
        (lambda: fdc.solve([(0, 1), (2, 3)]), ValueError, "disconnected"),
        (lambda: fdc.solve(["ab", "bc"]), TypeError, "pair"),
        (lambda: fdc.solve(np.zeros((3, 2))), ValueError, "square"),
        (lambda: fdc.solve(PATH * np.nan), ValueError, "finite"),
        (lambda: fdc.solve(PATH, problem="fmcc"), ValueError, "fmcc"),
        (lambda: fdc.solve(PATH, tolerance=1), TypeError, "tolerance"),
        (lambda: fdc.solve(PATH, radius=1), TypeError, "only to a file"),
        (lambda: fdc.solve(PATH, pins={(0, 2): 0.1}), ValueError, "not an edge"),
        (lambda: fdc.verify(PATH, {(0, 1): 0.5}), ValueError, "no weight"),
        (lambda: fdc.verify(PATH, {(0, 7): 0.5}), ValueError, "node 7"),
        (lambda: fdc.solve("path:n=3000", engine="clarabel"), MemoryError, "auto"),
        (lambda: fdc.formula("grid:rows=3,cols=4"), ValueError, "no closed form"),
    ],
)
def test_refusals_are_ordinary_exceptions(call, exception, cause):
    with pytest.raises(exception, match=cause):
        call()


def test_what_is_dropped_is_a_warning_at_the_callers_line():
    with pytest.warns(fdc.Note, match="1 self-loop") as caught:
        fdc.solve([(0, 1), (1, 1)])
    assert caught[0].filename == __file__


def test_another_thread_runs_during_a_solve_and_its_ctrl_c_ends_it():
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            fdc.solve(SLOW)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert fdc.solve(PATH).status == "optimal"


def test_the_manuals_examples_run(tmp_path):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "manual.py").write_text("\n".join(examples), "utf-8")
    assert runpy.run_path(str(tmp_path / "manual.py"))["solution"].status == "optimal"
