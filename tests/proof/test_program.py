"""The main function of the exported checker."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import pytest
from proof.forging import SAMPLES, forged, refused

import matchcore as mc
from matchcore.proof import program


@pytest.fixture
def run(tmp_path, capsys):
    def on(content, *flags):
        (tmp_path / "result").write_bytes(content)
        return program.main([str(tmp_path / "result"), *flags]), *capsys.readouterr()

    return on


def zipped(*contents):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/", "")
        archive.writestr("__MACOSX/._0.json", "hidden")
        for number, content in enumerate(contents):
            archive.writestr(f"{number}.json", content)
    return packed.getvalue()


def text(name, changes=()):
    return json.dumps(forged(name, dict(changes))).encode()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_every_file_of_format_1_is_valid(path, capsys):
    assert program.main([str(path)]) == 0
    assert capsys.readouterr().out.startswith("Valid.")


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, zipped])
def test_a_proved_result_passes_strictly_however_it_is_packed(run, pack):
    assert run(pack(text("path")), "--strict") == (0, "Valid. Every claim is proved.\n", "")


@pytest.mark.parametrize(("flags", "status"), [((), 0), (("--strict",), 1)])
def test_a_claim_taken_on_trust_fails_only_strictly(run, flags, status):
    assert run(text("shapley"), *flags) == (
        status,
        "Valid. Taken on trust: rule.\n" + "So it fails --strict.\n" * status,
        "",
    )


def test_a_failed_proof_exits_with_1_and_is_neither_valid_nor_proved(run):
    status, printed, _ = run(text("path", {"value": 7}), "--json")
    answer = json.loads(printed)
    assert (status, answer["valid"], answer["proved"], answer["unproved"]) == (1, False, False, [])
    assert "the matching earns another value" in answer["message"]


def test_control_characters_in_a_file_do_not_reach_the_terminal(run):
    named = {"game.players.0": "\x1b[2J", "ranges": {"\x1b[2J": 0}}
    status, _, complaint = run(text("ranges", named))
    assert status == 2 and r"ranges.\x1b[2J" in complaint


@pytest.mark.parametrize(
    "content", [b"", b"[]", gzip.compress(b"{}", mtime=0)[:-4], b"BZ?", b"\xfd7zXZ\0 damaged file"]
)
def test_a_file_that_is_no_result_exits_with_2(run, content):
    status, printed, complaint = run(content)
    assert (status, printed) == (2, "") and complaint.startswith("This file cannot be checked.")


def test_an_archive_of_two_results_is_refused(tmp_path):
    (tmp_path / "two.zip").write_bytes(zipped(text("path"), text("shapley")))
    with refused("of one deflated file", mc.InputError):
        program._content(str(tmp_path / "two.zip"))


def test_a_dash_reads_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text("path"))))
    assert program.main(["-"]) == 0


def test_a_file_that_unpacks_to_a_great_size_is_refused(run, tmp_path):
    status, _, complaint = run(gzip.compress(bytes(64_000_001), compresslevel=1))
    assert status == 2 and "unpacked first" in complaint
    with refused("unpacked first, as it grows so much", mc.InputError):
        program._content(str(tmp_path / "result"))
