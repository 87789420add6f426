"""How much faster than Metropolis weights are the optimal ones, over many random networks?

Run it with a Dask scheduler's address, or with none for two local worker processes.
"""

import sys
from statistics import median

from distributed import Client

import fdc


def gain(seed: int) -> float:
    comparison = fdc.compare(f"geometric:n=60,edges=180,seed={seed}")
    ratio = next(speed.ratio for speed in comparison.methods if speed.name == "metropolis")
    if comparison.optimum.status != "optimal" or ratio is None:
        raise RuntimeError(f"seed {seed} was not proven")
    return ratio


def connect(address: str | None) -> Client:
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    return Client(address, **({} if address else local))


def sweep(client: Client, count: int) -> list[float]:
    return list(client.gather(client.map(gain, range(count))))


if __name__ == "__main__":
    with connect(sys.argv[1] if len(sys.argv) > 1 else None) as client:
        gains = sweep(client, 200)
    print(f"gain over Metropolis: least {min(gains):.2f}, median {median(gains):.2f}, most {max(gains):.2f}")
