"""Scenarios that are solved side by side: on threads, and on a Dask cluster on the loopback."""

import logging
import socket
import threading

import distributed
import pytest

import xlportfolio
from tests.support.books import write_book
from tests.support.network.books import TWO_SIZES, book
from tests.support.network.futures import random_depots, random_scenarios
from xlportfolio import clock, workers
from xlportfolio.clock import Clock, StopError
from xlportfolio.workers import Workers


def full_of_ties():
    """Every depot is like every other, so that only the order of the search picks among them."""
    tables = random_depots(1) | {"Scenarios": random_scenarios(1, 6)}
    for row in (*tables["Sites"][1:6], *tables["Lanes"]):
        row |= {"Unit cost": 1} if "From" in row else {"Fixed cost": 100, "Capacity": 80}
    return tables


def until_stopped(started, job, own):
    if started:
        started.wait(60)
    while own.left > 0:
        own.beat()
    return job, own.stopped


@pytest.mark.parametrize("design", ["each", "shared"])
def test_the_result_does_not_depend_on_the_number_of_workers(design):
    one, three = (
        xlportfolio.network(full_of_ties(), settings={"Design": design}, workers=count)
        for count in (1, 3)
    )
    assert one == three and one.complete and len(one.scenarios) == 6


def test_jobs_run_side_by_side_and_hand_in_their_best_at_a_stop():
    started = threading.Barrier(3)

    def show(line):
        if started.n_waiting == 2:
            started.wait()
            raise StopError

    found = Workers(2).share(until_stopped, started, 3, "scenario", Clock(progress=show))
    assert found == [(0, True), (1, True), None]


def test_each_job_gets_a_share_of_the_time(monkeypatch):
    monkeypatch.setattr(clock, "time", type("Frozen", (), {"monotonic": lambda: 0.0}))
    turns = Workers(2).share(lambda _, job, own: own.left, None, 4, "scenario", Clock(90))
    assert turns == [60, 60, 90, 90]


@pytest.mark.slow
def test_a_cluster_gives_the_same_result_and_can_be_stopped(tmp_path, run):
    path = write_book(tmp_path / "book.xlsx", book(**TWO_SIZES))
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}

    def stop(line):
        if "Solved" in line:
            raise StopError

    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        for design in ("each", "shared"):
            command = ("network", path, "--json", "--set", f"Design={design}")
            assert run(*command, "--scheduler", address).json == run(*command).json
        assert "search" in str(list(cluster.scheduler.task_prefixes))
        found = Workers(scheduler=address).share(
            until_stopped, None, 3, "job", Clock(progress=stop)
        )
    assert found == [(0, True), (1, True), None]


def test_a_scheduler_that_does_not_answer_is_found_before_any_solve(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.3)
    monkeypatch.setattr("xlportfolio.models.network.study.SharedDesigner", None)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(RuntimeError, match="No Dask scheduler answers"):
            xlportfolio.network(book(**TWO_SIZES), scheduler=address)
