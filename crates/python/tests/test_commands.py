import json
import multiprocessing
import re
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest

import fdc

DATA = Path(__file__).parents[3] / "data"
WHEEL = f"{DATA}/families/wheel.toml:n=5..9"


def command(*arguments):
    program = Path(sys.executable).with_name("fdc")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


def test_pip_installs_the_command_and_each_command_is_a_function():
    assert command("verify", "petersen", "--weights", "metropolis").returncode == 1
    assert command("solve", "no-such-file").returncode == 2
    listed = re.findall(r"^  ([a-z]+) ", command("--help").stdout, re.MULTILINE)
    assert set(listed) - set(fdc.__all__) == {"completions", "help"}


def test_every_public_name_has_a_docstring():
    aliases = {"Graph", "Matrix", "Path", "Range", "Weight", "Weights"}
    docs = {name: getattr(fdc, name).__doc__ for name in set(fdc.__all__) - aliases}
    assert [name for name, doc in docs.items() if not doc or doc.startswith(f"{name}(")] == []


def test_a_simulation_is_the_commands(tmp_path):
    theirs = json.loads(command("simulate", "star:n=3,m=2", "--bits=4", "--trials=200", "--json").stdout)
    ours = fdc.simulate("star:n=3,m=2", bits=4, trials=200, plot=tmp_path / "states.svg")
    assert [asdict(method) for method in ours.methods] == [{"momentum": None} | m for m in theirs["methods"]]
    assert (tmp_path / "states.svg").read_text("utf-8").startswith("<svg")
    assert fdc.simulate("path:n=3", [0.5, 0.5], quantizer="exact").methods[0].consensus_percent == 100
    with pytest.raises(fdc.InputError, match="40 bits"):
        fdc.simulate("petersen", bits=64)


def test_a_batch_keeps_its_order_and_goes_on_past_a_bad_graph():
    outcomes = list(fdc.batch(["path:n=2..30", "Bw\n", "path:n=0", [(0, 1)]], jobs=2))
    assert [len(solution.nodes) for _, solution in outcomes[:30]] == [*range(2, 31), 3]
    assert outcomes[30][0] == "path:n=0" and isinstance(outcomes[30][1], fdc.InputError)
    assert outcomes[31][1].status == "optimal"


def test_a_suite_is_recorded_and_then_held(tmp_path):
    file = tmp_path / "results.toml"
    file.write_text(
        'version = 1\n[[case]]\ngraph = "petersen"\n[[case]]\ngraph = "path:n=3"\noptimum = 0.4\n'
    )
    with pytest.raises(fdc.InputError, match="lacks its expected value"):
        fdc.suite(file)
    assert fdc.suite(file, record=True).recorded == 1
    result = fdc.suite(file, junit=tmp_path / "report.xml")
    assert [case.passed for case in result.cases] == [True, False] and (tmp_path / "report.xml").exists()


def test_the_paper_is_recomputed(tmp_path):
    assert len(fdc.paper(tmp_path, trials=100)["claims"]) > 10 and (tmp_path / "report.html").exists()


def test_plots_and_certificates_go_to_and_from_files(tmp_path):
    fdc.compare("petersen", plot=tmp_path / "errors.svg")
    fdc.verify(WHEEL, plot=tmp_path / "times.svg")
    assert all("<svg" in (tmp_path / name).read_text("utf-8") for name in ("errors.svg", "times.svg"))
    command("solve", "petersen", "--certificate", tmp_path / "proof.json.gz")
    assert fdc.check(tmp_path / "proof.json.gz").valid


def everything():
    """Between them, these use every kind of thread that the package has."""
    grid = DATA / "ieee118.edges"
    fdc.simulate("petersen", trials=50)
    fdc.design("grid:rows=3,cols=4", add=1)
    return (
        fdc.verify(WHEEL).verdict,
        fdc.solve(grid).status,
        fdc.verify(f"{DATA}/families/wheel.toml").verdict,
    )


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_has_threads_of_its_own():
    here = everything()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(everything).get(timeout=120) == here


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_only_threads_that_stay_are_those_that_were_asked_for():
    script = f"""
import os, runpy, time, fdc
names = lambda: sorted(open(f"/proc/self/task/{{task}}/comm").read() for task in os.listdir("/proc/self/task"))
everything, before = runpy.run_path({__file__!r})["everything"], len(os.listdir("/proc/self/task"))
fdc.set_threads(3)
everything()
for _ in range(600):
    if len(os.listdir("/proc/self/task")) == before + 3:
        break
    time.sleep(0.05)
print(len(names()) - before, *[name.strip() for name in names() if name.startswith("fdc")])
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["3", "fdc-0", "fdc-1", "fdc-2"]
