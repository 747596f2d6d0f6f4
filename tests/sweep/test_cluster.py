"""Real Dask clusters, on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import dask.config
import psutil
import pytest
from distributed import Client, LocalCluster

from tmadsl.ir import Budget, memory
from tmadsl.studies.cluster import Workers
from tmadsl.studies.cluster import client as cluster
from tmadsl.studies.cluster.local import local_cluster
from tmadsl.studies.sweep import outcome

EXPECTED = ["infeasible", "optimal", "optimal", "optimal"]


def statuses(ended):
    return [row["status"] for row in ended.json["rows"]]


@pytest.fixture(scope="module")
def client():
    """Started outside the folder of any test, so its workers can find no spec."""
    with local_cluster(2) as local, Client(local, set_as_default=False) as client:
        yield client


def die_in_the_next_run(marker):
    def die(*_):
        Path(marker).touch()
        os._exit(1)

    outcome._outcome = die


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
        real = outcome._outcome

        def hold(job, budget):
            outcome._outcome = real
            (folder / "started").touch()
            while not budget.spent:
                time.sleep(0.05)
            (folder / "stopped").touch()
            return real(job, budget)

        outcome._outcome = hold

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


def test_workers_share_the_default_memory_limit_but_not_a_given_one(client):
    def limits(**given):
        tasks = {0: lambda budget: budget.memory_limit}
        talk = cluster._Conversation(client.scheduler.address, tasks, Budget(), Workers(**given))
        return [limit for _, limit in talk.results()]

    assert limits(jobs=200) == [memory.default_limit(200)] < [memory.default_limit()]
    assert limits(jobs=200, memory_limit=9e9) == [9e9]


@pytest.mark.long
def test_a_plain_script_can_use_workers(folder):
    sweep = "tmadsl.sweep(tmadsl.load('tiny.tma'), window=range(4), jobs=2)"
    (folder / "study.py").write_text(f"import tmadsl\nprint('begun')\nprint(*{sweep}.status.values.flat)")
    ended = subprocess.run([sys.executable, "study.py"], capture_output=True, text=True, check=True)
    assert ended.stdout.split() == ["begun", *EXPECTED]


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


def test_replanning_gives_the_same_result_on_any_number_of_workers(client, cli):
    line = "simulate --entry-sd 2min --runs 110 --replan --json"
    alone = cli(line).json
    assert cli(f"{line} --scheduler {client.scheduler.address}").json == alone
    assert 0 < alone["replan_probability"] < 1


@pytest.mark.long
def test_workers_need_no_backend_file_and_an_edit_of_it_counts(client, cli):
    text = "title: Mine\nlinopy: highs\ndriver: highs\ninstall: ask me\nnames: {gap: mip_rel_gap}\n"
    line = f"sweep --vary window=0,1 --method m2 --solver mine.yaml --scheduler {client.scheduler.address}"
    Path("mine.yaml").write_text(text)
    assert statuses(cli(f"{line} -o out.csv --json")) == EXPECTED[:2]
    assert "kept" in cli(f"{line} -o out.csv").err
    Path("mine.yaml").write_text(f"{text}defaults: {{presolve: 'off'}}")
    assert "kept from" not in cli(f"{line} -o out.csv").err


@pytest.mark.parametrize(("scheme", "hint"), [("tls", "distributed.comm.tls"), ("ucx", "tcp://HOST:PORT")])
def test_an_address_of_another_kind_is_bad_input(client, cli, scheme, hint):
    ended = cli("sweep --vary window=0,1 --scheduler", client.scheduler.address.replace("tcp", scheme))
    assert (ended.code, hint in ended.err) == (2, True)


@pytest.mark.long
def test_only_the_task_that_kills_its_workers_is_lost():
    tasks = {0: lambda _budget: os._exit(1), 1: lambda _budget: "one", 2: lambda _budget: "two"}
    impatient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1ms"})  # as on a busy machine
    with impatient, local_cluster(1) as local:
        results = dict(Workers(scheduler=local.scheduler_address).results(tasks, Budget()))
    assert "every worker that tried this run died" in results.pop(0).reason
    assert results == {1: "one", 2: "two"}


@pytest.mark.long
def test_a_frozen_scheduler_cannot_hold_up_a_stop(folder):
    scheduler = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host", "127.0.0.1", "--port", "0"]
    scheduler += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "at.json"]
    with subprocess.Popen(scheduler, stderr=subprocess.DEVNULL) as frozen:
        try:
            assert wait_until(lambda: Path("at.json").exists() and Path("at.json").read_text().endswith("}"))
            address = json.loads(Path("at.json").read_text())["address"]
            line = f"-m tmadsl sweep --vary window=0,1 --scheduler {address}".split()
            sweep = subprocess.Popen([sys.executable, *line], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            assert b"no workers yet" in sweep.stderr.readline()
            frozen.send_signal(signal.SIGSTOP)
            sweep.send_signal(signal.SIGINT)
            table, notes = sweep.communicate(timeout=120)
        finally:
            frozen.kill()
    assert (sweep.returncode, b"Status" in table, b"Traceback" in notes) == (3, True, False)
