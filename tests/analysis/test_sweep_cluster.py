"""Sweeps on a real `dask scheduler` and two `dask worker`s, all on loopback."""

import json
import os
import socket
import subprocess
import sys
import time

import pytest
from test_sweep import RADIUS, after_designs, case  # noqa: F401

import notchfe
from notchfe._analysis.sweeps import cluster as sweep_cluster

pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path_factory):
    """Yield the address and the workers. Each has a folder and a cache of its own."""
    processes = []

    def start(*arguments):
        folder = tmp_path_factory.mktemp("dask")
        processes.append(
            subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
                cwd=folder,
                env=os.environ | {"NOTCHFE_CACHE_DIR": str(folder), "TMPDIR": str(folder)},
                stderr=subprocess.DEVNULL,
            )
        )
        return folder

    try:
        file = start("scheduler", "--port", "0", "--scheduler-file", "at.json") / "at.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with sweep_cluster._connect(sys.modules["distributed"], address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_dask_gives_the_local_numbers_though_a_worker_is_killed(case, cluster, monkeypatch):  # noqa: F811
    address, workers = cluster
    monkeypatch.chdir(case.parent)  # the workers cannot find these relative paths
    vary = {RADIUS: [1, -1, 1.1, 1.2, 1.3, 1.4, 1.5]}
    with after_designs(2, workers[0].kill):
        remote = notchfe.sweep("case.toml", vary, scheduler=address)
    assert workers[0].poll() is not None
    assert [run.error is None for run in remote.runs] == [True, False, *[True] * 5]
    assert remote.runs == notchfe.sweep("case.toml", vary, workers=1, cache=False).runs


def test_an_absent_scheduler_is_named(case, monkeypatch):  # noqa: F811
    monkeypatch.setattr(sweep_cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(notchfe.InputError, match=f"No Dask scheduler answers at {address}"):
            notchfe.sweep(case, {RADIUS: [1]}, scheduler=address)
