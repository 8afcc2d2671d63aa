"""The guards, the jobs, and how the server starts and stops."""

import json
import signal
import socket
import stat
import sys
from pathlib import Path

import psutil
import pytest
from web_page import serving, until

import matchcore as mc
from matchcore.cli import main
from matchcore.research import generate
from matchcore.web.jobs import MOST_JOBS

PAIR = "from,to,gain\nLyon,Nice,10\n"
REQUESTS = [
    ("GET", ""),
    ("GET", "app.js"),
    ("GET", "download?file=x"),
    ("POST", "upload?name=a.csv"),
    ("POST", "work/example"),
    ("POST", "leave"),
]


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def at_work(server, choices, watcher):
    """Starts a slow job, and gives its process."""
    until(lambda: "coalitions" in server.poll("basis", choices, watcher)["progress"]["doing"])

    def busy():
        spent = {worker: worker.cpu_times().user for worker in server.workers()}
        server.poll("basis", choices, watcher)
        working = [worker for worker, before in spent.items() if worker.cpu_times().user > before]
        return len(working) == 1 and working[0]

    return until(busy)


def leave(server, watcher, **more):
    server.request("POST", "leave", json.dumps({"watcher": watcher, **more}))


@pytest.fixture
def slow(server, slow_game):
    return {"game": server.upload("slow.csv", slow_game.read_bytes()), "rule": "nucleolus"}


def test_it_listens_on_the_loopback_address_only(server):
    connections = psutil.Process(server.process.pid).net_connections()
    assert [tuple(each.laddr) for each in connections if each.status == "LISTEN"] == [("127.0.0.1", server.port)]
    assert len(server.root.strip("/")) >= 32


@pytest.mark.parametrize(("method", "path"), REQUESTS)
def test_a_stranger_gets_nothing(server, method, path):
    own, body = f"127.0.0.1:{server.port}", json.dumps({"choices": {"example": "energy"}, "watcher": "w"})
    strangers = [
        (f"/{path}", {}),
        (f"{server.root[:-2]}/{path}", {}),
        (f"{server.root[:-1]}x/{path}", {}),
        (f"/x/..{server.root}{path}", {}),
        *((path, {"Host": host}) for host in ("example.test", f"example.test:{server.port}", "127.0.0.1:1", "")),
        *((path, {"Origin": each}) for each in ("null", "http://example.test", "http://127.0.0.1:1", f"https://{own}")),
    ]
    before = set(server.scratch.rglob("*"))
    for address, headers in strangers:
        response = server.request(method, address, body, headers)
        assert (response.status, response.body) == (403, b""), (address, headers)
    assert set(server.scratch.rglob("*")) == before
    body = body.replace("energy", "none")  # which leaves no file to come later
    for host in (own, f"localhost:{server.port}"):
        assert server.request(method, path, body, {"Host": host, "Origin": f"http://{host}"}).status in (200, 404)


def test_every_response_carries_the_strict_policy(server):
    for response in (server.request("GET", path) for path in ("", "app.css", "nowhere", "/")):
        policy = response.getheader("Content-Security-Policy")
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert response.getheader("X-Content-Type-Options") == "nosniff"


def test_no_request_names_a_path(server, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("player,owner\nLyon,Hidden\nNice,Hidden\n")
    game = server.upload("pair.csv", PAIR)
    digest = game.partition("/")[0]
    keys = "game", "changed", "proposal", "capacity", "owners", "costs", "quantities"
    keys += ("owners:inside", "costs:inside", "quantities:inside", "capacity:inside", "default_capacity")
    for path in (str(secret), f"../../../../../..{secret}", f"{digest}/../../../../../..{secret}", "-"):
        for key in keys:
            reply = server.ask("judgement", {"game": game, key: path})
            assert "Hidden" not in reply["html"]
            assert reply.get("refused") or path.startswith(digest), (key, path)
        assert b"Hidden" not in server.request("GET", f"download?file={path}").body
    assert server.upload(f"../../..{tmp_path}/out.csv", PAIR) == f"{digest}/out.csv"
    assert list(tmp_path.iterdir()) == [secret]


def test_a_download_is_never_shown_as_a_page(server):
    response = server.request("GET", f"download?file={server.upload('a.html', '<script>1</script>')}")
    assert response.getheader("Content-Type") == "application/octet-stream"
    assert response.getheader("Content-Disposition") == 'attachment; filename="a.html"'


def test_uploads_obey_the_readers_limits(server):
    import gzip

    response = server.request("POST", "upload?name=big.csv", b"", {"Content-Length": "2000000001"})
    assert response.status == 413
    assert "big.csv: 2,000,000,001 bytes, and the limit is 2,000,000,000" in json.loads(response.body)["failure"]
    bomb = server.upload("bomb.csv.gz", gzip.compress(bytes(300_000_000), 9))
    assert "bomb.csv.gz unpacks to more than" in server.ask("reading", {"game": bomb})["html"]


@pytest.mark.parametrize(
    ("view", "body", "status"),
    [
        ("basis", "{", 400),
        ("basis", "[]", 400),
        ("basis", "[" * 100_000, 400),
        ("basis", '{"choices": {"owners": ["a", "b"]}, "watcher": "w"}', 400),
        ("basis", '{"choices": {}}', 400),
        ("warm_up", '{"choices": {}, "watcher": "w"}', 404),
    ],
    ids=range(6),
)
def test_a_malformed_request_is_refused(server, view, body, status):
    assert server.request("POST", f"work/{view}", body).status == status


def test_a_job_holds_up_no_other_and_ends_when_its_last_watcher_leaves(server, slow):
    worker = at_work(server, slow, "one tab")
    assert "coalitions" in server.poll("basis", slow, "another")["progress"]["doing"]
    assert "2 players" in server.ask("basis", {"game": server.upload("pair.csv", PAIR)})["html"]
    leave(server, "one tab")
    leave(server, "another", reloading=True)
    assert "coalitions" in server.poll("basis", slow, "reloaded")["progress"]["doing"]
    assert not is_gone(worker)
    leave(server, "another")
    leave(server, "reloaded")
    until(lambda: is_gone(worker))


def test_a_crash_ends_that_job_and_the_app_goes_on(server, slow):
    at_work(server, slow, "a test").kill()
    assert server.ask("basis", slow)["failure"].startswith("The work broke off")
    for idle in server.workers():
        idle.kill()
        until(lambda: not idle.is_running())  # noqa: B023
    assert "1,000 players" in server.ask("basis", {"game": slow["game"]})["html"]


def test_a_game_too_large_for_the_memory_ends_with_a_message(tmp_path):
    mc.write(generate("random", 200_000, degree=10, seed=1), tmp_path / "large.csv")
    with serving(tmp_path / "temporary", "--no-browser") as server:
        small, large = (
            server.upload("pair.csv", PAIR),
            server.upload("large.csv", (tmp_path / "large.csv").read_bytes()),
        )
        server.ask("basis", {"game": small})
        for worker in server.workers():
            worker.rlimit(psutil.RLIMIT_AS, (worker.memory_info().vms + 30_000_000, psutil.RLIM_INFINITY))
        reply = server.ask("basis", {"game": large})
        assert "memory" in reply.get("failure", reply.get("html"))
        assert "2 players" in server.ask("basis", {"game": small})["html"]


def test_only_so_many_jobs_run_at_once(tmp_path, monkeypatch):
    import asyncio

    from matchcore.web import jobs

    async def forever(*_):
        await asyncio.Event().wait()

    async def replies():
        running = jobs.Jobs(tmp_path)
        return await asyncio.gather(*(running.ask({"view": at}, str(at)) for at in range(MOST_JOBS + 1)))

    monkeypatch.setattr(jobs.Jobs, "_run", forever)
    assert [next(iter(reply)) for reply in asyncio.run(replies())] == ["progress"] * MOST_JOBS + ["failure"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_however_it_stops_no_file_and_no_process_stays(tmp_path, slow_game, number):
    with serving(tmp_path / "temporary", "--no-browser") as server:
        choices = {"game": server.upload("slow.csv", slow_game.read_bytes()), "rule": "nucleolus"}
        until(lambda: "coalitions" in server.poll("basis", choices)["progress"]["doing"])
        (folder,) = server.scratch.iterdir()
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        assert [path.read_bytes() for path in folder.iterdir()] == [slow_game.read_bytes()]
        workers = server.workers()
        server.process.send_signal(number)
        assert server.process.wait(60) == (-number if number == signal.SIGKILL else 128 + number)
        until(lambda: all(map(is_gone, workers)) and not list(server.scratch.iterdir()))


def test_it_opens_the_browser_on_its_port_with_the_game(tmp_path, browser):
    from web_page import Page

    opener, game = tmp_path / "browser", tmp_path / "pairs.csv"
    opener.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/draft; mv {tmp_path}/draft {tmp_path}/opened\n')
    opener.chmod(0o755)
    game.write_text("a,b,x,y,km,euros\nLyon,Nice,P,Q,1,10\nNice,Pau,Q,Q,2,30\n")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = str(game), "--port", str(port), "--weight", "euros", "--owners", "x,y", "--capacity", "1"
    with serving(tmp_path / "temporary", *options, BROWSER=str(opener)) as server:
        assert server.port == port
        until((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text().strip() == server.address
        page = Page(browser, server, tmp_path)
        assert page.said(".read p") == "Read as 2 owners of 3 players, 2 edges, capacity 1."
        command = page.click("Take it away").said(".command")
        assert command == "matchcore solve pairs.csv --weight euros --capacity 1 --owners x,y"
    page.button("See the answer").click()
    until(lambda: "does not answer" in page.said(".question"))
    (tmp_path / "opened").unlink()
    with serving(tmp_path / "temporary", "--no-browser", BROWSER=str(opener)) as quiet:
        quiet.ask("example", {"example": "energy"})
        assert quiet.root != server.root
    assert not (tmp_path / "opened").exists()


def test_what_keeps_it_from_starting_is_said_with_the_fix(server, capsys, monkeypatch):
    def refusal(*arguments):
        assert main(["serve", "--no-browser", *arguments]) == 2
        return capsys.readouterr().err

    assert f"Port {server.port} cannot be used" in refusal("--port", str(server.port))
    assert "missing.csv: there is no such file" in refusal("missing.csv")
    assert "Name the file" in refusal("--capacity", "1")
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'needs the extra "web"' in refusal()


def test_the_examples_are_those_of_the_manual():
    bundled = sorted((Path(mc.__file__).parent / "web" / "examples").glob("*.csv"))
    assert len(bundled) == 8
    for path in bundled:
        (original,) = Path(__file__).parents[2].glob(f"examples/*/{path.name}")
        assert path.read_bytes() == original.read_bytes()
