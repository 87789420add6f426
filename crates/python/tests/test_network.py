import pickle
import shutil
import warnings
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import fdc

DATA = Path(__file__).parents[3] / "data"
KITE = [("<a>", "b"), ("b", "c"), ("c", "d"), ("d", "b")]


def test_a_network_is_read_once_and_its_notes_are_given_once(tmp_path):
    file = tmp_path / "links.txt"
    file.write_text("made today, by a script\na:b\nb:c\nc:c\n")
    with pytest.warns(fdc.Note, match="self-loop") as caught:
        network = fdc.Network(file, separator=":", skip=1)
    assert caught[0].filename == __file__
    file.unlink()
    assert (network.nodes, network.edges) == (["a", "b", "c"], [("a", "b"), ("b", "c")])
    assert repr(network).startswith("<fdc.Network of 3 nodes and 2 edges, read as a list of edges")
    for same in (network, pickle.loads(pickle.dumps(network)), fdc.Network(network)):
        solution = fdc.solve(same)
        assert solution.slem == pytest.approx(0.5) and solution.read_as == network.read_as
        assert fdc.design(same, add=1).added == [("a", "c")]
    with pytest.raises(TypeError, match="only to a file"):
        fdc.solve(network, header=True)


def test_a_network_keeps_its_masses_and_its_family_through_pickling():
    heavy = pickle.loads(pickle.dumps(fdc.Network(nx.path_graph(3), masses=[1, 4, 1])))
    assert heavy.masses == [0.5, 2, 0.5] and fdc.solve(heavy).masses == heavy.masses
    assert fdc.solve(heavy, masses=[1, 1, 1]).slem == pytest.approx(0.5)
    member = pickle.loads(pickle.dumps(fdc.Network(f"{DATA}/families/wheel.toml:n=7")))
    assert fdc.verify(member).members[0].parameters == {"n": 7}


def test_a_result_has_arrays_that_verify_takes_back():
    network = fdc.Network(KITE)
    best = fdc.solve(network)
    assert (best.values.dtype, best.edges.shape) == (np.float64, (4, 2))
    assert np.array_equal(best.W.toarray()[best.edges[:, 0], best.edges[:, 1]], best.values)
    assert list(best.weights.items()) == list(zip(network.edges, best.values, strict=True))
    laplacian = fdc.verify(network, np.eye(4) - best.W.toarray())
    assert (laplacian.verdict, laplacian.weights_read_as) == ("optimal", "the entries of the Laplacian")
    assert fdc.verify(network, best.values).verdict == "optimal"
    assert fdc.verify("path:n=3", ["1/2", "sqrt(1/4)"], digits=30).verdict == "optimal"


def test_files_of_weights_and_pins_are_read_as_the_command_reads_them(tmp_path):
    np.savez(tmp_path / "w.npz", old=[0.1, 0.2], new=[0.5, 0.5])
    with pytest.raises(fdc.InputError, match='`weights_select="new"` gives a vector'):
        fdc.verify("path:n=3", tmp_path / "w.npz")
    assert fdc.verify("path:n=3", tmp_path / "w.npz", weights_select="new").verdict == "optimal"
    assert fdc.solve(DATA / "uneven-star.edges", pins=DATA / "uneven-star.pins").pinned == 3


@pytest.mark.parametrize(
    ("call", "exception"),
    [
        (lambda: fdc.solve([(0, 1), (2, 3)]), fdc.InputError),
        (lambda: fdc.solve(KITE, masses=[1]), fdc.InputError),
        (lambda: fdc.solve("path:n=99999999"), fdc.LimitError),
        (lambda: fdc.formula("grid:rows=3,cols=4"), fdc.NoFormulaError),
        (lambda: fdc.solve(nx.star_graph(3), self_weights=0).svg(), fdc.InfeasibleError),
    ],
)
def test_errors_have_classes_that_are_value_errors_and_pickle(call, exception):
    with pytest.raises(ValueError) as caught:
        call()
    assert type(pickle.loads(pickle.dumps(caught.value))) is exception
    assert isinstance(caught.value, fdc.Error)


def test_a_result_prints_and_draws_itself():
    best = pickle.loads(pickle.dumps(fdc.solve(KITE)))
    lines = [line.split() for line in str(best).splitlines()]
    assert lines[0] == ["status", "optimal"] and ["upper", repr(best.upper)] in lines
    assert "None" not in str(best) and "metropolis" in str(fdc.compare(KITE))
    titles = {title.text for title in ElementTree.fromstring(best._repr_svg_()).iterfind(".//{*}title")}
    assert {"<a>", f"<a> – b: {best.values[0]}"} <= titles
    assert "optimal" in best._repr_html_() and "<svg" in best._repr_html_()
    assert ": added</title>" in fdc.design(KITE, add=1).svg()
    assert "<svg" not in fdc.solve(nx.star_graph(3), self_weights=0)._repr_html_()


@pytest.mark.parametrize("options", [{}, {"masses": [1, 2, 3, 4]}, {"problem": "connectivity"}])
@pytest.mark.parametrize("name", ["w.csv", "w.mtx"])
def test_saved_weights_are_optimal_when_they_are_read_back(tmp_path, name, options):
    fdc.solve(KITE, **options).save(tmp_path / name)
    assert fdc.verify(KITE, tmp_path / name, **options).verdict == "optimal"


def test_many_digits_are_saved_in_full(tmp_path):
    fdc.solve(KITE, digits=40).save(tmp_path / "w.csv")
    assert fdc.verify(KITE, tmp_path / "w.csv", digits=39).verdict == "optimal"


def test_export_writes_graphs_and_programs_but_never_over_its_input(tmp_path):
    file = shutil.copy(DATA / "abilene.edges", tmp_path)
    with warnings.catch_warnings(action="error"):
        fdc.export(file, tmp_path / "a.graphml")
    assert nx.read_graphml(tmp_path / "a.graphml").number_of_edges() == len(fdc.Network(file).edges)
    fdc.export(KITE, tmp_path / "k.dat-s", problem="fmmc", budget=1)
    assert (tmp_path / "k.dat-s").stat().st_size > 0
    with pytest.raises(fdc.InputError, match="never overwritten"):
        fdc.export(fdc.Network(file), file)
