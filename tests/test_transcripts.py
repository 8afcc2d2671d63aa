"""Every command in the tutorial and the stories prints what they show.

After a change of wording, `python tests/test_transcripts.py` writes the new output into the pages.
"""

import contextlib
import io
import re
import shlex
import shutil
import tempfile
import textwrap
from pathlib import Path

import pytest

import matchcore as mc
from matchcore.cli import main

ROOT = Path(__file__).parents[1]
# Each page, and the folder of examples/ in which its commands run.
PAGES = {"docs/tutorial.md": "hauliers", "docs/deals.md": "hauliers"}
PAGES |= {
    f"examples/{story}/README.md": story
    for story in ("hauliers", "energy", "empty-core", "carriers", "kidney-exchange")
}
WIDTH = 120


def output_of(command):
    """Standard output, or the start of a file for `head -N FILE` and all of it for `cat FILE`."""
    program, *arguments = shlex.split(command)
    if program in ("head", "cat"):
        lines = Path(arguments[-1]).read_text("utf-8").splitlines()
        return lines if program == "cat" else lines[: -int(arguments[0])]
    assert program == "matchcore"
    stream, notes = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="\n") for _ in range(2))
    with contextlib.redirect_stdout(stream), contextlib.redirect_stderr(notes):
        status = main(arguments)
    stream.seek(0)
    notes.seek(0)
    assert status in (0, 1), notes.read()
    lines = stream.read().splitlines()
    return [part for line in lines for part in ([line] if line[:1] in ("", " ") else textwrap.wrap(line, WIDTH))]


def test_the_commands_on_the_first_screen_of_the_readme_give_an_answer(monkeypatch):
    monkeypatch.chdir(ROOT)
    commands = re.findall(r"^python3 run.py (solve .*)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert len(commands) == 3
    for command in commands:
        assert output_of(f"matchcore {command}")[0].startswith("A stable split exists")


def refreshed(page):
    """The page with the present output under each command. A command that ends in "# …" shows none."""

    def block(found):
        commands = re.findall(r"^\$ (.*)$", found[1], re.MULTILINE)
        printed = [output_of(command.partition(" # ")[0]) for command in commands]
        parts = (
            [f"$ {command}", *lines * (" # " not in command)] for command, lines in zip(commands, printed, strict=True)
        )
        return "```console\n" + "".join(f"{line}\n" for part in parts for line in part) + "```"

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "examples" / PAGES[page], ".", dirs_exist_ok=True)
        return re.sub(r"```console\n(.*?)```", block, (ROOT / page).read_text("utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("page", PAGES)
def test_commands_print_what_the_page_shows(page):
    shown = (ROOT / page).read_text("utf-8")
    assert "```console\n$ " in shown
    assert shown == refreshed(page), "Run python tests/test_transcripts.py, and read the prose against the new output."


def test_the_hauliers_story_is_the_bundled_example():
    assert mc.read(ROOT / "examples/hauliers/savings.csv") == mc.read(Path(mc.__path__[0], "data/hauliers.csv"))


def test_the_hauliers_proposal_halves_each_matched_pair():
    game = mc.read(ROOT / "examples/hauliers/savings.csv")
    matching = mc.solve(game).matching
    rows = (ROOT / "examples/hauliers/halves.csv").read_text("utf-8").splitlines()[1:]
    halves = {p: sum(w for *pair, w in game.edges if p in pair and tuple(pair) in matching) / 2 for p in game.players}
    assert rows == [f"{player},{half}" for player, half in halves.items()]


if __name__ == "__main__":
    for name in PAGES:
        (ROOT / name).write_text(refreshed(name), "utf-8")
