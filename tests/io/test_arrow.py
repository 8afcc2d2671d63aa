"""Parquet and Arrow files, written and read back by pandas, polars and pyarrow."""

import sys
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import matchcore
from matchcore import Game, InputError, LimitError, read, write
from matchcore.cli import main

EDGES = {"haulier": ["a", " 007"], "partner": [" 007", "é"], "EUR": [1.234, 0.1]}
GAME = Game([("a", " 007", "1.234"), (" 007", "é", "0.1")])


@pytest.mark.parametrize(
    "save",
    [
        lambda path: pd.DataFrame(EDGES).to_parquet(path),
        lambda path: pd.DataFrame(EDGES, index=[9, 4]).astype({"haulier": "category"}).to_parquet(path),
        lambda path: pd.DataFrame(EDGES).groupby(["haulier", "partner"]).sum().to_parquet(path),
        lambda path: pd.DataFrame(EDGES).astype({"EUR": "float32"}).to_feather(path),
        lambda path: pl.DataFrame(EDGES).write_parquet(path, row_group_size=1),
        lambda path: pl.DataFrame(EDGES).write_ipc(path),
        lambda path: pl.DataFrame(EDGES).write_ipc_stream(path),
        lambda path: pq.write_table(pa.table(EDGES | {"EUR": [Decimal("1.234"), Decimal("0.1")]}), path),
        lambda path: pq.write_table(pa.table(EDGES | {"EUR": [timedelta(0, 1.234), timedelta(0, 0.1)]}), path),
        lambda path: pq.write_table(pa.table(EDGES | {"stops": [[1], []], "shape": [b"\xff", None]}), path),
    ],
)
def test_what_other_libraries_save_is_read_exactly_whatever_its_name(tmp_path, save):
    save(tmp_path / "edges")
    assert read(tmp_path / "edges") == GAME


def test_a_pivot_and_a_table_of_capacities_may_be_parquet(tmp_path):
    pd.DataFrame({"x": [7, None], "y": [1, 5], "z": [0, 0]}, index=["p", "q"]).to_parquet(tmp_path / "pivot.parquet")
    pl.DataFrame({"who": list("pqxyz"), "n": [1, 2, 3, 4, 5]}).write_parquet(tmp_path / "limits.parquet")
    edges, capacity = [("p", "x", 7), ("p", "y", 1), ("q", "y", 5)], dict(zip("pqxyz", range(1, 6), strict=True))
    assert read(tmp_path / "pivot.parquet", capacity=tmp_path / "limits.parquet") == Game(edges, capacity, players="z")


def test_a_null_is_a_missing_cell(tmp_path):
    pl.DataFrame({"u": [1, None, 3], "v": [2, 3, 4], "w": [10**17 + 1, 5, None]}).write_parquet(tmp_path / "a.parquet")
    with pytest.raises(InputError, match=r"a\.parquet, row [23].*skip_incomplete="):
        read(tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet", skip_incomplete=True).edges == (("1", "2", 10**17 + 1),)


@pytest.mark.parametrize(("extension", "load"), [("parquet", pl.read_parquet), ("arrow", pl.read_ipc)])
@pytest.mark.parametrize("weight", [10**18, Decimal("0.10000000000000000001"), "1/3", str(10**40)])
def test_others_read_each_written_number_exactly(tmp_path, extension, load, weight):
    write(Game([("a", "b", weight)]), tmp_path / f"game.{extension}")
    assert load(tmp_path / f"game.{extension}").rows() == [("a", "b", weight)]


def test_a_result_saved_as_parquet_can_be_checked(tmp_path):
    game, result = str(tmp_path / "game.parquet"), str(tmp_path / "result.parquet")
    write(GAME, game)
    assert main(["solve", game, "-o", result]) == 0
    table = pl.read_parquet(result)
    assert dict(zip(table["player"], map(Fraction, table["payoff"]), strict=True)) == matchcore.solve(GAME).payoffs
    assert main(["check", game, result]) == 0


def test_a_small_file_of_many_cells_is_refused(tmp_path):
    pq.write_table(pa.table(dict.fromkeys("uv", pa.nulls(5_000_000, pa.int8()))), tmp_path / "a.parquet")
    with pytest.raises(LimitError, match="10,000,000 cells"):
        read(tmp_path / "a.parquet")


def test_without_pyarrow_the_message_names_the_extra(tmp_path, monkeypatch):
    write(GAME, tmp_path / "game.parquet")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    for work in (lambda: read(tmp_path / "game.parquet"), lambda: write(GAME, tmp_path / "game.arrow")):
        with pytest.raises(InputError, match=r"\.\[parquet\]"):
            work()


def test_an_index_of_numbers_is_dropped_if_unnamed_and_else_questioned(tmp_path):
    pd.DataFrame({"p": [1, 5], "q": [2, 6], "v": [3, 4]}, index=[3, 0]).to_parquet(tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet") == Game([(1, 2, 3), (5, 6, 4)])
    pd.DataFrame({"w": [1, 2], "x": [7, 0], "y": [0, 5]}).set_index("w").to_parquet(tmp_path / "a.parquet")
    with pytest.raises(InputError, match="layout='matrix'"):
        read(tmp_path / "a.parquet")
    assert read(tmp_path / "a.parquet", layout="matrix") == Game([(1, "x", 7), (2, "y", 5)])
