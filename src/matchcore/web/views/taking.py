"""The fourth step: the papers, and the command line that gives the same answer."""

import os
import shlex
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from matchcore.api.reports import save_report
from matchcore.errors import InputError
from matchcore.io.source import RenamedPath
from matchcore.results import Result
from matchcore.web import answers
from matchcore.web.choices import Choices
from matchcore.web.jobs import Reply
from matchcore.web.views.answer import saved
from matchcore.web.views.rendering import asking, part
from matchcore.work import progress

_PAPERS = ("meeting.xlsx", "report.html", "statements.zip", "result.json")


def _has_proposal(choices: Choices) -> bool:
    return bool(choices.only(["proposal", "pay"]).chosen)


def _kind(choices: Choices) -> str:
    """The command that gives what is taken away."""
    if _has_proposal(choices) and choices["taken"] != "rule":
        return "check"
    return "remedy" if choices["charge"] else "solve"


def papers(choices: Choices) -> Reply:
    kind = _kind(choices)
    reading = {"path": choices.file("changed")} if choices["changed"] else choices.reading()
    if any(each.sheet or each.column for each in reading.values() if isinstance(each, RenamedPath)):
        whole = saved(answers.game(choices), choices, "game.json")  # since no flag picks those
        reading = {"path": choices.store.find(whole)}
    options = choices.solving() if kind == "solve" else choices.checking()
    files = {each.name: f"{Path(each).name}/{each.name}" for each in reading.values() if isinstance(each, RenamedPath)}
    words = ["matchcore", kind, _word(reading.pop("path")), *["result.json"] * (kind == "check")]
    words += _flags({**reading, **options, "currency": choices["currency"] or None})
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return part(
        "taking", "papers", choices, kind=kind, has_proposal=_has_proposal(choices), command=command, files=files
    )


def _flags(arguments: Mapping[str, Any]) -> Iterator[str]:
    for name, given in arguments.items():
        flag = name.replace("_", "-")
        if name == "header":
            yield "--header" if given else "--no-header"
        elif given is True:
            yield f"--{flag}"
        elif given is not None and given is not False and (name, given) != ("rule", "midpoint"):
            yield from (f"--{flag}", _word(given))


def _word(given: object) -> str:
    if isinstance(given, RenamedPath):  # which must pass neither for an option nor for a number
        return given.name if given.name[0].isalpha() else f"./{given.name}"
    return ",".join(given) if isinstance(given, tuple) else f"{given:g}" if isinstance(given, float) else str(given)


def paper(choices: Choices) -> Reply:
    if (name := choices["paper"]) not in _PAPERS:
        raise InputError("There is no such paper. Choose one of those on the page.")
    kind, suffix = _kind(choices), Path(name).suffix
    result: Result = answers.finding(choices) if kind == "check" else answers.split(choices).result
    progress(f"writing {name}")
    if suffix == ".json":
        return {"download": saved(answers.remedy(choices) if kind == "remedy" else result, choices, name)}
    title = f"Stability report: {choices.file('game')}" + ", with changes" * bool(choices["changed"])
    gathered = answers.split(choices) if kind == "remedy" else None
    write = partial(save_report, result, title=title, currency=choices["currency"] or None, gathered=gathered)
    with choices.store.draft() as draft, asking(on_the_page=False):
        if suffix == ".zip":
            with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
                write(None, statements=folder)
                for statement in sorted(Path(folder).glob("*.html")):
                    archive.write(statement, statement.name)
        else:
            write(draft, as_workbook=suffix == ".xlsx")
        return {"download": choices.store.keep(draft, name)}
