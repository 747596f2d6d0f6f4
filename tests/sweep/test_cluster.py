"""Real Dask clusters, on loopback."""

import os
import socket
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client

from tmadsl.planning.sweep import cluster

EXPECTED = ["infeasible", "optimal", "optimal", "optimal"]


def statuses(ended):
    return [row["status"] for row in ended.json["rows"]]


@pytest.fixture(scope="module")
def client():
    """Started outside the folder of any test, so its workers can find no spec."""
    with cluster.local_cluster(2) as local, Client(local, set_as_default=False) as client:
        yield client


def die_in_the_next_run(marker):
    def die(*_):
        Path(marker).touch()
        os._exit(1)

    cluster.outcome_of = die


def test_the_run_of_a_stopped_worker_goes_to_another(client, cli, folder):
    client.run(die_in_the_next_run, folder / "died", workers=list(client.nthreads())[:1])
    ended = cli("sweep --vary window=0..3 --json --scheduler", client.scheduler.address)
    assert Path("died").exists()
    assert (ended.code, statuses(ended)) == (0, EXPECTED)
    assert "Traceback" not in ended.err


def wait_for_the_end_of_the_next_run(marker):
    real = cluster.outcome_of

    def wait(job, budget, seconds):
        cluster.outcome_of = real
        while not budget.spent:
            time.sleep(0.05)
        Path(marker).touch()
        return real(job, budget, seconds)

    cluster.outcome_of = wait


def test_the_time_limit_stops_the_workers_too(client, cli, folder):
    client.wait_for_workers(2)
    client.run(wait_for_the_end_of_the_next_run, folder / "stopped")
    ended = cli("sweep --vary window=1..4 --json --time-limit 3 --scheduler", client.scheduler.address)
    assert (ended.code, Path("stopped").exists()) == (3, True)
    assert "optimal" not in statuses(ended)


def test_a_local_cluster_listens_on_loopback_alone(client):
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_jobs_gives_the_same_rows_as_one_process(cli):
    alone, together = (cli(f"sweep --vary window=0..3 --json {flags}") for flags in ("", "--jobs 2"))
    assert statuses(together) == EXPECTED
    assert [row | {"time_s": 0} for row in together.json["rows"]] == [
        row | {"time_s": 0} for row in alone.json["rows"]
    ]


def test_a_scheduler_that_does_not_answer_is_bad_input(cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        ended = cli(f"sweep --vary window=0,1 --scheduler tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert ended.code == 2
    assert "cannot reach a Dask scheduler" in ended.err
