"""Real Dask clusters, on loopback."""

import os
import signal
import socket
import threading
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

from tmadsl.studies.sweep import cluster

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


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_ctrl_c_stops_the_workers_too(client, cli, folder):
    def hold_the_next_run():
        real = cluster.outcome_of

        def hold(job, budget, seconds):
            cluster.outcome_of = real
            (folder / "started").touch()
            while not budget.spent:
                time.sleep(0.05)
            (folder / "stopped").touch()
            return real(job, budget, seconds)

        cluster.outcome_of = hold

    def press_ctrl_c():
        if wait_until((folder / "started").exists):
            os.kill(os.getpid(), signal.SIGINT)

    client.wait_for_workers(2)
    client.run(hold_the_next_run)
    threading.Thread(target=press_ctrl_c).start()
    ended = cli("sweep --vary window=1..4 --json --scheduler", client.scheduler.address)
    assert (ended.code, "optimal" in statuses(ended)) == (3, False)
    assert wait_until((folder / "stopped").exists)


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


def test_ctrl_c_counts_while_the_workers_start(cli, monkeypatch):
    start = LocalCluster.__init__

    def pressing_ctrl_c(*arguments, **keywords):
        os.kill(os.getpid(), signal.SIGINT)
        start(*arguments, **keywords)

    monkeypatch.setattr(LocalCluster, "__init__", pressing_ctrl_c)
    ended = cli("sweep --vary window=1..4 --json --jobs 2")
    assert (ended.code, statuses(ended)) == (3, [])


def test_local_workers_do_not_hear_ctrl_c(client):
    masks = client.run(lambda: signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, []))
    assert set(masks.values()) == {True}
