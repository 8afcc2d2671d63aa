from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from matchcore.cli import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("game.csv").write_text("source,target,weight\na,b,10\nb,c,14\na,c,6\n")
    Path("offer.csv").write_text("player,payoff\na,20\nb,5\nc,5\n")
    Path("half.csv").write_text("player,payoff\na,1\nb,9\nc,5\n")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("report game.csv -o out.html", "<h1>Stability report: game.csv</h1>"),
        ("report game.csv --title Loads -o out.HTML", "<h1>Loads</h1>"),
        ("report game.csv --rule egalitarian --unit 0.01 -o out.html", ">10.00<"),
        ("report game.csv --payoffs offer.csv -o out.html", "b and c get 10 in this split, and can earn 14"),
        ("report game.csv --payoffs offer.csv --core -o out.svg", "the split (20, 5, 5)"),
        ("report game.csv --core --player c --player a -o out.svg", "(20, 10)"),
        ("report game.csv --currency CHF -o out.html", "<dd>CHF 30</dd>"),
        ("report game.csv --rule leximax -o out.html", ">leximax<"),
        ("report game.csv --capacity 1 --rule egalitarian --subsidized -o out.html", ">From the subsidy<"),
        (
            "report game.csv --capacity 1 --payoffs half.csv --subsidized -o out.html",
            "With the subsidy, the proposal is",
        ),
        ("remedy game.csv -o out.html", "Nothing is needed"),
        ("report game.csv -o out.tex", r"\begin{tikzpicture}"),
        ("solve game.csv -o out.html", "This split is stable"),
        ("value game.csv a b -o out.html", "the coalition"),
        ("ranges game.csv -o out.html", "0 to 24"),
        ("check game.csv offer.csv --tolerance 4 --repair -o out.html", "stable to within 4"),
        ("optimize game.csv offer.csv -o out.html", "<h2>Players</h2>"),
        ("explain game.csv b -o out.html", "the player explained"),
        ("explain game.csv -o out.html", "matched pair"),
        ("what-if game.csv --drop a -o out.html", "the game after the change"),
        ("what-if game.csv --each-player -o out.html", "before anyone leaves"),
        ("vertices game.csv -o out.html", "<h2>Vertices</h2>"),
        ("vertices game.csv -o out.svg", "(16, 14, 0)"),
    ],
)
def test_a_page_or_figure_is_written(command, words):
    assert main(command.split()) == 0
    assert words in Path(command.split()[-1]).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o out.docx", "name a page"),
        ("", "give -o FILE, or --statements and a folder"),
        ("-o out.svg --core --subsidized", "without a subsidy"),
        ("-o out.xlsx --core", "--core makes a figure"),
        ("--statements out.d --core", "--core makes a figure"),
        ("--statements game.csv", "is not a folder"),
        ("-o out.xlsx --currency 5", "no currency sign"),
        ("-o out.svg --currency €", "bare numbers"),
        ("-o out.html --core", "--core makes a figure"),
        ("-o out.svg --title Loads", "no heading"),
        ("-o out.html --payoffs offer.csv --unit 1", "as it stands"),
        ("-o out.html --player z", "no player"),
        ("-o out.svg --core --player a", "two different players"),
        ("-o out.svg --core --capacity 1", "empty"),
        ("-o missing/out.html", "does not exist"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(options, message, capsys):
    Path("game.csv").write_text("source,target,weight\na,b,10\nb,c,10\na,c,10\n")
    assert main(["report", "game.csv", *options.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(Path().glob("out.*"))


@pytest.mark.parametrize("split", ["--rule nucleolus --unit 0.01", "--payoffs offer.csv"])
def test_a_workbook_and_statements_come_of_one_command(split, capsys):
    assert main(f"report game.csv {split} --title Loads --currency £ -o out.XLSX --statements each".split()) == 0
    assert capsys.readouterr().err.endswith("Wrote out.XLSX.\nWrote 3 statements to each.\n")
    with open("out.XLSX", "rb") as stream:
        book = CalamineWorkbook.from_filelike(stream)
    assert book.get_sheet_by_name("Summary").to_python()[0][0] == "Loads"
    payoff = book.get_sheet_by_name("Payoffs").to_python()[1][1]
    assert f"<span>£{payoff:g}" in Path("each/a.html").read_text("utf-8")


def test_statements_go_with_a_figure_and_may_lie_beside_the_input():
    assert main(["report", "game.csv", "-o", "out.svg", "--statements", ".", "--title", "Loads"]) == 0
    assert sorted(path.name for path in Path().glob("*.[hs]*")) == ["a.html", "b.html", "c.html", "out.svg"]
