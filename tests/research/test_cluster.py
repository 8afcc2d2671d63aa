"""A real Dask cluster of two worker processes, which the tests start on loopback."""

import os
import socket
import sys

import pytest

import matchcore as mc
from matchcore.cli import main
from matchcore.research import as_python, generate, random_games, small_games, sweep

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        # A scheduler serves its health page even with no dashboard: keep that on loopback, at a free port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_a_cluster_gives_the_results_of_a_serial_run(client):
    def measure(game):
        return as_python(game), mc.solve(game).subsidy

    games = small_games(range(2, 6))
    on_cluster = sweep(measure, games, executor=client.get_executor())
    assert list(on_cluster.items()) == list(sweep(measure, games, workers=1).items())
    assert os.getpid() not in sweep(lambda game: os.getpid(), games, executor=client.get_executor())


def test_a_search_on_a_cluster_prints_what_a_serial_one_does(client, tmp_path, capsys):
    claim = tmp_path / "claim.py"
    claim.write_text("import matchcore as mc\ndef claim(game):\n    return mc.solve(game).verdict != 'stable'\n")
    assert main(["search", str(claim), "--workers", "1"]) == 1
    serial = capsys.readouterr().out
    assert main(["search", str(claim), "--scheduler", client.scheduler.address]) == 1
    assert capsys.readouterr().out == serial


def test_ranges_shapley_estimates_and_periods_are_the_same_on_a_cluster_and_on_local_processes(
    client, tmp_path, capsys
):
    game, file = generate("bipartite", 36, capacities=(1, 2), connected=True), str(tmp_path / "game.json")
    mc.write(game, file)
    meters, hours = (
        {v: [(v + 2) * hour % 11 - 5 for hour in range(2500)] for v in range(3)},
        str(tmp_path / "hours.json"),
    )
    mc.write(mc.Game([(0, 1, 2), (1, 2, 3), (0, 2, 1), (0, 2, 9, 1, "2400")], quantities=meters, net=True), hours)
    for command in (["ranges", file], ["solve", file, "--rule", "shapley", "--samples", "200"], ["solve", hours]):
        printed = []
        with distributed.get_task_stream(client) as stream:
            for option in ([], ["--workers", "2"], ["--scheduler", client.scheduler.address]):
                assert main([*command, "--json", *option]) == 0
                printed.append(capsys.readouterr().out)
        assert printed[0] == printed[1] == printed[2]
        assert len(stream.data) > 1  # the cluster did get work, in several parts


def test_a_worker_stopped_midway_loses_no_result(client, tmp_path):
    games, mark = random_games(400, 6, seed=2), tmp_path / "stopped"
    fatal = list(games)[203]

    def measure(game):
        if game == fatal and not mark.exists():
            mark.write_text(str(os.getpid()))
            os._exit(1)
        return as_python(game)

    workers = client.run(os.getpid).values()
    on_cluster = sweep(measure, games, executor=client.get_executor(), workers=2)
    assert int(mark.read_text()) in workers
    assert list(on_cluster.items()) == list(sweep(as_python, games, workers=1).items())


def test_a_scheduler_that_does_not_answer_or_a_missing_dask_is_explained(tmp_path, capsys, monkeypatch):
    import dask

    claim = tmp_path / "claim.py"
    claim.write_text("claim = lambda game: True")
    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        silent.bind(("127.0.0.1", 0))
        arguments = ["search", str(claim), "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]
        assert main(arguments) == 2
        assert "No Dask scheduler answers" in capsys.readouterr().err
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert main(arguments) == 2
        assert "dask[distributed]" in capsys.readouterr().err
