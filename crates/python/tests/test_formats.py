"""Files that NumPy, SciPy, pandas and NetworkX write give their graph or a refusal, and never another graph."""

import bz2
import json
import lzma
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import fdc

pytestmark = pytest.mark.filterwarnings("ignore::fdc.Note")

Writer = Callable[[Path], object]


def text(content: str) -> Writer:
    return lambda path: path.write_text(content)


def matrix_writers(matrix: Any) -> Iterator[tuple[str, Writer]]:
    sparse, positions = scipy.sparse.csr_array(matrix), np.linspace(0, 1, 2 * len(matrix)).reshape(-1, 2)
    yield "print.txt", text(str(matrix))
    yield "repr.txt", text(repr(matrix))
    yield "list.json", text(json.dumps(matrix.tolist()))
    yield "columns.npy", lambda path: np.save(path, np.asfortranarray(matrix).astype(">f4"))
    yield "both.npz", lambda path: np.savez_compressed(path, A=matrix, xy=positions, name="ring")
    yield "dense.mat", lambda path: scipy.io.savemat(path, {"A": matrix, "xy": positions, "n": 3})
    yield "struct.mat", lambda path: scipy.io.savemat(path, {"P": {"A": sparse}}, do_compression=True)
    yield "sparse.mtx", lambda path: scipy.io.mmwrite(path, sparse * 1)
    if sparse.nnz <= sparse.maxprint:
        yield "sparse.txt", text(str(sparse))
    for form in ["csr", "csc", "coo", "dia"]:
        yield f"{form}.npz", saved(sparse.asformat(form))


def saved(sparse: Any) -> Writer:
    return lambda path: scipy.sparse.save_npz(path, sparse)


def frame_writers(frame: Any) -> Iterator[tuple[str, Writer]]:
    yield "frame.csv.xz", lambda path: path.write_bytes(lzma.compress(frame.to_csv().encode()))
    yield "frame.csv.zip", frame.to_csv
    yield "frame.xlsx", frame.to_excel
    yield "frame.txt", text(frame.to_string())
    for orient in ["columns", "index", "records", "split"]:
        yield f"{orient}.json", text(frame.to_json(orient=orient))


def writers(graph: Any) -> Iterator[tuple[str, Writer]]:
    adjacency = nx.to_numpy_array(graph)
    laplacian = np.diag(adjacency.sum(axis=1)) - adjacency
    for matrix in [adjacency, adjacency > 0, laplacian, nx.incidence_matrix(graph, oriented=True).toarray()]:
        yield from matrix_writers(matrix)
    yield from frame_writers(nx.to_pandas_edgelist(graph))
    yield from frame_writers(pd.DataFrame(adjacency))
    for shown in [graph.edges, graph.edges(data=True), graph.adj, nx.to_dict_of_lists(graph)]:
        yield "shown.txt", text(repr(shown))
    yield "graph.gexf", lambda path: nx.write_gexf(graph, path)
    yield (
        "edges.bz2",
        lambda path: path.write_bytes(bz2.compress("\n".join(nx.generate_edgelist(graph)).encode())),
    )


def edges_read(path: Path, **options: Any) -> set[frozenset[int]]:
    edges = [edge for orbit in fdc.orbits(path, **options).edge_orbits for edge in orbit]
    first = min(int(str(node)) for edge in edges for node in edge)
    return {frozenset(int(str(node)) - first for node in edge) for edge in edges}


@pytest.mark.parametrize("seed", range(8))
def test_what_other_tools_write_is_read_as_their_graph(seed: int, tmp_path: Path) -> None:
    graph = nx.connected_watts_strogatz_graph(5 + seed, 2 if seed % 2 else 4, 0.5, seed=seed)
    for name, write in writers(graph):
        write(tmp_path / name)
        try:
            edges = edges_read(tmp_path / name)
        except ValueError as refusal:
            # A square incidence matrix is a matrix too.
            assert graph.size() == len(graph), f"{name}: {refusal}"
            edges = edges_read(tmp_path / name, format="incidence")
        assert edges == set(map(frozenset, graph.edges)), name


def test_refusals_name_keywords_and_those_settle_them(tmp_path: Path) -> None:
    path = tmp_path / "two.npz"
    np.savez(
        path, ring=nx.to_numpy_array(nx.cycle_graph(4)), rows=[[0, 1, 5], [1, 2, 5], [0, 2, 0], [2, 3, 5]]
    )
    with pytest.raises(ValueError, match='`select="rows"` with `doubtful_links=False` gives 4 nodes'):
        fdc.solve(path)
    with pytest.raises(ValueError, match="`doubtful_links=False`"):
        fdc.solve(path, select="rows")
    assert len(edges_read(path, select="rows", doubtful_links=False)) == 3


def test_a_variable_that_is_not_read_may_still_be_the_graph(tmp_path: Path) -> None:
    neighbours = np.array([[2.0], [1.0, 3.0], [2.0]], dtype=object)
    for unread in [1j * np.ones((3, 3)), neighbours]:
        scipy.io.savemat(tmp_path / "case.mat", {"Y": unread, "other": [[1, 2], [2, 3], [3, 4]]})
        with pytest.raises(ValueError, match="more than one variable"):
            fdc.solve(tmp_path / "case.mat")


def test_aligned_records_are_read_without_their_padding(tmp_path: Path) -> None:
    kind = np.dtype([("from", "u1"), ("to", "i4")], align=True)
    np.save(tmp_path / "edges.npy", np.array([(1, 2), (2, 3)], dtype=kind))
    assert len(edges_read(tmp_path / "edges.npy")) == 2


def test_weights_and_masses_come_in_any_container(tmp_path: Path) -> None:
    graph, masses = nx.path_graph(4), [1.0, 2.0, 3.0, 4.0]
    solution = fdc.solve(graph, masses=masses)
    scipy.io.savemat(tmp_path / "all.mat", {"A": nx.to_numpy_array(graph), "W": solution.W, "masses": masses})
    path = tmp_path / "all.mat"
    assert fdc.verify(path, path, select="A", masses=path).verdict == "optimal"
