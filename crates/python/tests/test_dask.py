import importlib
import os
from pathlib import Path


def test_the_sweep_runs_on_two_worker_processes(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "examples")
    example = importlib.import_module("dask_sweep")
    with example.connect(None) as client:
        workers = set(client.run(os.getpid).values())
        gains = example.sweep(client, 12)
    assert len(workers - {os.getpid()}) == 2
    assert gains == [example.gain(seed) for seed in range(12)] and min(gains) > 1
