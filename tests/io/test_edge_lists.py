"""Tables with one edge a row, as people and their programs save them."""

import random
from fractions import Fraction

import pytest

from matchcore import Game, InputError, read
from matchcore.cli import main

TRUTH = Game([("a", "b", "1.5"), ("b", "c", 20)])


@pytest.fixture
def reading(tmp_path):
    def run(content, **options):
        path = tmp_path / "edges.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, **options)

    return run


@pytest.mark.parametrize(
    "content",
    [
        "source,target,weight\na,b,1.5\nb,c,20",
        "source,target,weight\r\na,b,1.5\rb,c,20\n\n\n",
        "a,b,1.5\nb,c,20\n",
        "a, b, 1.5\nb, c, 20\n",
        "a,\tb,\t1.5\nb,\tc,\t20\n",
        "a\tb\t1,5\nb\tc\t20\n",
        "a;b;1,5\nb;c;20,00\n",
        "Savings, 2026\na;b;1,5\nb;c;20,00\n",
        "a|b|3/2\nb|c|2e1\n",
        "a:b:1.5\nb:c:20\n",
        "  a   b  1.5\n\tb c 20 # the long haul\n",
        "a b 1,5\nb c 20,0\n",
        "3 2\na b 1.5\nb c 20\n",
        "sep=~\nsource~target~weight\na~b~1.5\nb~c~20\n",
        '"source" "target" "weight"\n"1" "a" "b" 1.5\n"2" "b" "c" 20\n',
        '"","x","y","z"\n"1","a","b",1.5\n"2","b","c",20\n',
        ",0,1,2\n0,a,b,1.5\n1,b,c,20\n",
        "0,1,2\na,b,1.5\nb,c,20\n",
        "WEIGHT,Target,SOURCE\n1.5,b,a\n20,c,b\n",
        "km,one,two\n1.5,a,b\n20,b,c\n",
        "1.5,a,b\n20,b,c\n",
        "id,day,Hospital,Lab,Fee (€)\n1,2026-01-02,a,b,1.5\n2,2026-01-03,b,c,20\n",
        "source,target,km,weight\na,b,7,1.5\nb,c,8,20\n",
        "```csv\nsource,target,weight\na,b,1.5\nb,c,20\n```\n",
        "source,target,weight,\na,b,1.5,\nb,c,20,\n",
        "source,target,weight\na,b,1.5,agreed by phone\nb,c,20\n",
        "Savings,,\nYear,2026,\n,,\n,from,to,gain\n,,,EUR\n,a,b,1.5\n,b,c,20\n,Total,,21.5\nSource: our books\n",
        "source,target,weight\na,b,1.5\nb,c,20\n,,21.5\n",
        "source,target,weight\na,b,1.5\nb,c,20\nTotal,-,21.5\n",
        '# it says "hello\n% more\nsource,target,weight\n# a,c,9\na,b,1.5\n// b,b,1\nb,c,20\n',
        "# FromNodeId\tToNodeId\tcost\tweight\na\tb\t1\t1.5\nb\tc\t2\t20\n",
        "#,from,to,gain\n1,a,b,1.5\n2,b,c,20\n",
        "| from | to | gain |\n|---|:--|--:|\n| a | b | 1.5 |\n| b | c | 20 |\n",
        "source,target,weight\na,b,1.5\n\ufeffsource,target,weight\nb,c,20\n",
        'a,b,"$1.50"\nb,c,20\n',
        "a,b,1.5 km\nb,c,20 km\n",
        "haulier,notes,partner,saving\na,,b,1.5\nb,,c,20\n",
        "one,two,region,EUR\na,b,,1.5\nb,c,,20\n",
        "one,email,two,score\na,,b,1.5\nb,,c,20\n",
        "haulier,partner,duration\na,b,0:00:01.5\nb,c,0:00:20\n",
        "from,to,lines of code\na,b,1.5\nb,c,20\n",
        "from,to,time saved,profit\na,b,1:00:00,1.5\nb,c,2:00:00,20\n",
        "a,,b,1.5\nb,,c,20\n",
        "from,to,trip_id,EUR\na,b,7,1.5\nb,c,8,20\n",
        "from,to,time saved\na,b,0:00:01.5\nb,c,0:00:20\n",
        "PAR1,PAR2,weight\na,b,1.5\nb,c,20\n",
        "a,b,１．５\nb,c,+２０\n",
        "a b {'weight': 1.5, 'kind': 'x, y'}\nb c {'weight': np.float64(20.0)}\n",
    ],
)
def test_each_way_of_saving_a_table_gives_the_same_game(reading, content):
    assert reading(content) == TRUTH


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "is empty"),
        ("# only a remark\n", "is empty"),
        ("source,target,weight\n", "no edges"),
        ("a\nb\n", "two columns"),
        ("source,target,weight\na,b,6\nc,d,\n", "line 3: the weight is missing"),
        ("source,target,weight\na,b,\nc,d,\n", "line 2: the weight is missing"),
        ("a,b,6\nc,d\n", "line 2: the weight is missing"),
        ("a,b\nc,d,6\ne,f,7\n", "line 1"),
        ("a,b,n/a\nc,d,6\ne,f,7\n", "line 1"),
        ("a,b,six\nb,c,6\ne,f,7\n", "line 1.*header="),
        ("one,two,km\na,b,six\nc,d,6\ne,f,7\n", "line 2: 'six'"),
        ("source,target,weight\na,b,NaN\n", "line 2: 'NaN'"),
        ("source,target,weight\na,b,1\nb,c,-inf\n", "line 3: '-inf'"),
        ("source,target,weight\na,b,1/0\n", "line 2.*zero"),
        ("source,target,weight\na,,6\nc,d,7\n", "line 2: a player is missing"),
        ("source,target,weight\na,b,6\nc,d,7\nc\n", "line 4: a player is missing"),
        ("source,target,weight\na,b,6\nc,d,7\n,,9\n", "line 4: a player is missing"),
        ("source,target,weight\na,b,1,5\n", "line 2 has more cells"),
        ("source,target,weight,note\na,b,1,5,\nb,c,2,\n", "weight=|line 2 has more cells"),
        ("a,b,5\nsource,target,weight\nb,c,6\n", "line 1"),
        ('a,b,5\n"c,d,6\ne,f,7\n', "line 2: a quote"),
        ('a,b,"1,234"\nb,c,5\n', "line 1: '1,234' can be 1234 or 1.234.*decimal="),
        ("a;b;1.234\nb;c;5\n", "decimal="),
        ("a;b;1.5\nb;c;2,5\n", "line 1.*line 2"),
        ("a;b;5 €\nb;c;$6\n", "one unit"),
        ("a,b,5 k\nb,c,300\n", "line 1.*one unit"),
        ("a,b,5%\nb,c,0.3\n", "one unit"),
        ("a,b,2²\nb,c,3\n", "line 1"),
        ("client,product,kind,km\n7,a,b,6\n9,c,b,2\n", "columns="),
        ("p,q,km,min,fuel,toll\n1,2,3,4,5,6\n2,3,4,5,6,7\n", "weight="),
        ("Savings for 2026\n\na b 1\nb c 2\n", "line 1 may be a title"),
        ("person,task,hours,km\np,1,2,3\nq,2,3,4\n", "weight="),
        ("player,payoff\na,1\nb,2\n", "no pairs"),
        ("haulier,saving\na,1\nb,2\n", "no pairs"),
        ("haulier,partner,saving\na,,1180\nb,,860\n", "'partner' is empty"),
        ("haulier,partner,EUR\n7,,1180\n8,,860\n", "'partner' is empty"),
        ("haulier,partner,saving,km\na,,1180,5\nb,,860,6\n", "'partner' is empty"),
        ("haulier,partner,saving,mode\na,,1180,rail\nb,,860,road\n", "'partner' is empty"),
        ("saving,haulier,partner\n1180,a,\n860,b,\n", "'partner' is empty"),
        ("haulier,partner,saving\n,a,1180\n,b,860\n", "'haulier' is empty"),
        ("here,there,EUR\na,b,4\n,b,8\nc,,5\n", "line 3: a player is missing"),
        ("from,to,EUR saved\na,b,\nb,c,\n", "line 2: the weight is missing"),
        ("Spediteur,Partner,Ersparnis\na,,120\nb,,80\n", "'Partner' is empty"),
        ("SUID,interaction,name,weight\n101,pp,A (pp) B,3\n102,pp,B (pp) C,4\n", "Cytoscape"),
        ("a,,1180\nb,,860\n", "column 2 is empty"),
        ("source,target,weight\na,,1\nb,,2\n", "line 2: a player is missing"),
        ("source,target,weight\na,b,1:30:00\nb,c,5\n", "one unit"),
        ("1.5,2,3\n4,5.5,6\n", "layout="),
        ("source,target,weight\nTotal Energies,,5\nBP,Shell,3\n", "line 2: a player is missing"),
        ("from,to,km,minutes\na,b,6,9\n", "'km', 'minutes'.*weight="),
        ("from,to,weight,Weight\na,b,6,9\n", "weight="),
        ("1 2 5 1700000000\n2 3 6 1700000001\n", "weight="),
        ("a,b,6\n\nb,a,7\n", "(?s)lines 1 and 3.*duplicates="),
        ("a,b,6\n#c,d,7\n", "line 2 could be a comment"),
        ("New York Los Angeles 5\nSan Jose Las Vegas 6\n", "double quotes"),
        (b"a,b,1\nb,c\0,2\n" + b"c,d,3\n" * 9, "line 2: a NUL"),
        ("ä,b,1\n".encode() + "ä,c,2\n".encode("cp1252"), "line 2.*encoding="),
        ("%PDF-1.7", "PDF"),
    ],
)
def test_a_wrong_or_ambiguous_table_is_refused_with_its_cause(reading, content, complaint):
    with pytest.raises(InputError, match=complaint) as caught:
        reading(content)
    assert "edges.csv" in str(caught.value)


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (["1.234,50 €", "980 €"], {}, ["1234.5", 980]),
        (["1,234", "12.5"], {}, [1234, "12.5"]),
        (["1.234", "12,5"], {}, [1234, "12.5"]),
        (["1,234", "0,5"], {}, ["1.234", "0.5"]),
        (["1,234", "1,234,567"], {}, [1234, 1234567]),
        (["1,234", "2"], {"decimal": ","}, ["1.234", 2]),
        (["1.234", "2"], {"decimal": ","}, [1234, 2]),
        (["1,234", "2"], {"decimal": "."}, [1234, 2]),
        (["1\u202f234,5", "CHF 1'000"], {}, ["1234.5", 1000]),
        (["₹12,34,567.25", ".5"], {}, ["1234567.25", "0.5"]),
        (["100000000000000001", "1e-12"], {}, [10**17 + 1, "1e-12"]),
        (["1" + "0" * 39 + "1", "0.12345678901234567890123"], {}, [10**40 + 1, "0.12345678901234567890123"]),
        (["1/3", "1/7"], {}, ["1/3", "1/7"]),
    ],
)
def test_numbers_keep_their_exact_value_however_they_are_dressed(reading, cells, options, values):
    game = reading(f"a;b;{cells[0]}\nb;c;{cells[1]}\n", **options)
    assert [weight for _, _, weight in game.edges] == list(map(Fraction, values))


@pytest.mark.parametrize("negative", ["-3", "−3", "(3)", "3-", "-$3", "$-3"])
def test_a_negative_weight_is_never_taken_for_a_positive_one(reading, negative):
    assert reading(f"a,b,{negative}\nb,a,5\n", duplicates="sum").edges == (("a", "b", 2),)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("source,target,weight\nNA,007,5\n7,null,4\n", {"NA", "007", "7", "null"}),
        ("Depot #1,Depot #2,5\n", {"Depot #1", "Depot #2"}),
        ("Depot 1,Depot 2\nDepot 2,Depot 3\n", {"Depot 1", "Depot 2", "Depot 3"}),
        ("Depot 1\tDepot 2\nDepot 2\tDepot 3\n", {"Depot 1", "Depot 2", "Depot 3"}),
        ("#1,#2,5\n#2,x,6\nx,y,7\n", {"#1", "#2", "x", "y"}),
        ("[[Home]],[[Help]],5\n", {"[[Home]]", "[[Help]]"}),
        ("/usr,/opt,5\n", {"/usr", "/opt"}),
        ('"a,\n""b""",5" pipe,3\n', {'a,\n"b"', '5" pipe'}),
        ("Smith, J;Doe, K\nDoe, K;Lee, M\n", {"Smith, J", "Doe, K", "Lee, M"}),
        (
            "New York   Boston     5\nBoston     San Jose   6\nRome  Oslo  7\n",
            {"New York", "Boston", "San Jose", "Rome", "Oslo"},
        ),
        ("source,target,5\ntarget,sink,6\n", {"source", "target", "sink"}),
        ("node1,node2\nnode2,node3\n", {"node1", "node2", "node3"}),
        ("A,B,Saving\nA,C,5\n", {"A", "C"}),
        ("u,v\nAnn,Bob\n", {"Ann", "Bob"}),
        ("node1,node2\na,b\n", {"a", "b"}),
        ("mentor,mentee\n1,2\n2,3\n", {"1", "2", "3"}),
        ("1,2,3\n2,3,4\n3,1,5\n", {"1", "2", "3"}),
        ("source,target,weight\nShell,BP,5\nTotal,BP,5\n", {"Shell", "BP", "Total"}),
    ],
)
def test_names_stay_as_they_are_written(reading, content, names):
    assert set(reading(content).names) == names


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((name, ("Köln", "Zürich")) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        ("cp1251", ("Москва", "Нижний Новгород")),
        ("cp1250", ("Białystok", "Wrocław Główny")),
    ],
)
def test_the_encoding_is_found(reading, encoding, names):
    assert set(reading("source,target,weight\r\n{},{},5\r\n".format(*names).encode(encoding)).names) == set(names)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Lyon,Nice,1\nlyon,Turin,2\n", "'Lyon', 'lyon' differ only in case"),
        ("Caf\u00e9,x,1\nCafe\u0301,y,2\n", r"'Cafe\u0301', 'Caf\xe9' differ only in Unicode form, and"),
        ("Caf\u00e9,x,1\ncafe\u0301,y,2\n", "differ only in Unicode form and case"),
        ("Lyon,x,1\nLy\u200bon,y,2\n", "differ only in invisible characters, and"),
        ("L'Isle,x,1\nL\u2019Isle,y,2\n", "differ only in the kind of apostrophe, and"),
        ("L'Isle,Ax,1\nL\u2019Isle,ax,2\n", "'Ax', 'ax' differ only in case"),
        ("4 3\n1 2\n2 3\n3 4\n", "line 1 is read as an edge, but could be the numbers of players and edges"),
        ("Acme Inc,x,1\nAcme Inc.,y,2\n", "or a final point"),
        ("Lyon ,Nice,1\nLyon,Turin,2\n", "spaces around cells ignored"),
        ("a\tb\t1.234\n", "the point in 1.234 taken as a decimal point"),
        ("Ann,Bob\nCy,Di\n", "no header, so line 1 is an edge"),
        ("source,target,kind\na,b,road\n", "no weights, so each edge weighs 1; 'kind' not used"),
        ("source,target,weight\na,b,6\nTotal,,6\n", "total in line 3 left out"),
        ("source,target,weight\na,b,6\nTotal,sales,6\n", "is the total of the others"),
        ("Köln,b,1\n".encode("cp1252"), "text taken as cp1252, as in 'Köln'"),
        ("1,2,5\n3,4,5\n3,NaN,5\n", "'NaN' read as a name"),
        ("a,b,6\nc,d,1\nTotal,,9\n", "the weights sum to 7, not to the total in line 3"),
        ("one,two,mode,EUR\na,,rail,5\n", "Warning: 'two' is empty, and was passed over"),
        (",p,q,v\n3,7,8,6\n0,1,2,3\n", "Warning: read as a matrix"),
        ("a,b,1\n", "2 players and 1 edge"),
        ("a,b,1\n", "capacity 2 by default"),
    ],
)
def test_each_decision_is_noted(reading, content, note):
    assert note in "; ".join(reading(content).notes)


def test_a_large_shuffled_table_of_long_floats_equals_the_game_built_edge_by_edge(reading):
    rng = random.Random(0)
    pairs = rng.sample([(i, j) for j in range(80) for i in range(j)], 2000)
    edges = [(i, j, rng.random() * 10 ** rng.randint(-6, 6)) for i, j in pairs]
    game = reading("".join(f"{i},{j},{weight!r}\n" for i, j, weight in edges))
    assert {(int(i), int(j)): weight for i, j, weight in game.edges} == {(i, j): Fraction(repr(w)) for i, j, w in edges}


def test_options_choose_the_columns(reading):
    content = "x,y,z,km,min\na,b,c,6,9\n"
    assert reading(content, weight="MIN").edges == reading(content, weight=5).edges == (("a", "b", 9),)
    assert reading(content, weight="none", columns=("z", 1)).edges == (("a", "c", 1),)
    assert reading("Ann,Bob\nCy,Di\n", header=True).names == ("Cy", "Di")
    assert reading("from,to\nCy,Di\n", header=False).graph.m == 2
    assert reading("a,1~b,2~3\n", separator="~").edges == (("a,1", "b,2", 3),)
    with pytest.raises(InputError, match=r"no 'miles' for weight=. Give one of 'x'"):
        reading(content, weight="miles")


def test_two_sides_stay_apart_where_their_ids_coincide(reading):
    game = reading("base,site,km\n1,1,5\n1,2,6\n2,1,7\n", two_sided=True)
    assert game.edges == (("base:1", "site:1", 5), ("base:1", "site:2", 6), ("base:2", "site:1", 7))
    assert game.first_side == ("base:1", "base:2")
    assert reading("b,a,1\n", two_sided=True).first_side == ("b",)


def test_mutual_keeps_only_pairs_listed_both_ways_and_all_players(reading):
    game = reading("a,b,1\nb,c,5\nb,a,2\n", mutual=True, duplicates="sum")
    assert (game.names, game.edges) == (("a", "b", "c"), (("a", "b", 3),))
    with pytest.raises(InputError, match="lines 1 and 3"):
        reading("a,b,1\nb,c,5\nb,a,2\n", mutual=True)


def test_stored_capacities_count_unless_others_are_given(reading):
    content = "source,target,weight,source_capacity,target_capacity\na,b,5,1,3\nb,c,6,3,\n"
    assert dict(reading(content, default_capacity=0).capacity) == {"a": 1, "b": 3, "c": 0}
    assert set(reading(content, capacity=1).capacity.values()) == {1}
    with pytest.raises(InputError, match="default_capacity="):
        reading(content)
    with pytest.raises(InputError, match="'b' has capacity"):
        reading(content + "b,d,1,2,2\n")


def messy_table(rng):
    """A table in a random style, and the edges that it means."""
    style = rng.choice(["{}", "p{}", "Depot {}", "Name{}, Jr", "é{}"])
    pairs = rng.sample([(i, j) for j in range(1, 9) for i in range(j)], rng.randint(2, 12))
    scale = rng.choice([1, 4, 100])
    edges = [(style.format(i), style.format(j), Fraction(rng.randint(1, 500_000), scale)) for i, j in pairs]
    separator, european, grouped = rng.choice(",;\t |"), rng.random() < 0.3, rng.choice(["", ","])
    marks = str.maketrans(",.", ".,") if european else {}
    rows = [[one, other, f"{float(w):{grouped}.{2 * (scale > 1)}f}".translate(marks)] for one, other, w in edges]
    if header := rng.choice([None, ["source", "target", "weight"], ["Haulier", "Partner", "EUR"], ["u", "v", "w"]]):
        rows.insert(0, header)
        if rng.random() < 0.3 and separator != " ":
            rows.append(["Total", "", "1"])
        if rng.random() < 0.3:
            rows = [[*row, "rail" if at else "mode"] for at, row in enumerate(rows)]
        if rng.random() < 0.3 and (style != "{}" or "Haulier" not in header):  # else only the note can tell
            rows = [[row[2], *row[:2], *row[3:]] for row in rows]
    lines = [separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in rows]
    lines[:0] = rng.choice([[], [], ["Savings"], ["Our savings, by lane", ""], ["# made in 2026"]])
    return rng.choice(["\n", "\r\n", "\r"]).join(lines), edges


def test_a_messy_table_is_read_rightly_or_refused_but_never_misread(reading):
    right = 0
    for seed in range(600):
        content, edges = messy_table(random.Random(seed))
        try:
            game = reading(content)
        except InputError:
            continue
        assert game == Game(edges) or "taken as a decimal point" in " ".join(game.notes), content
        right += 1
    assert right > 500


@pytest.mark.parametrize("heading", ["SUID", "trip_id", "laneID", "osmid", "id_original", "Zip code"])
def test_a_column_of_identifiers_is_never_taken_for_weights(reading, heading):
    assert reading(f"from,to,{heading}\na,b,71\n").edges == (("a", "b", 1),)
    assert reading(f"from,to,{heading}\na,b,71\n", weight=heading).edges == (("a", "b", 71),)


@pytest.mark.parametrize(
    ("heading", "warned"),
    [
        *(
            (heading, True)
            for heading in ("cost", "Price (€)", "distance", "time", "travelTime", "unitcost", "Fahrzeit")
        ),
        *((heading, False) for heading in ("weight", "cost saving", "time_saved", "paid", "bid", "lifetime value")),
    ],
)
def test_costs_are_maximised_as_gains_with_a_warning(reading, heading, warned):
    game = reading(f"from,to,{heading}\na,b,1.5\nb,c,20\n")
    assert game == TRUTH
    assert game.notes[-1].startswith(f"Warning: the weights in {heading!r} count as gains") == warned


def test_the_command_line_gives_a_warning_its_own_line(tmp_path, capsys):
    (tmp_path / "edges.csv").write_text("from,to,cost\na,b,3\n,c,4\n")
    assert main(["value", str(tmp_path / "edges.csv"), "--skip-incomplete"]) == 0
    how, warning = capsys.readouterr().err.splitlines()
    assert "incomplete row in line 3 left out" in how and warning.startswith("Warning: the weights in 'cost'")


@pytest.mark.parametrize("header", ["source,target,weight\n", "haulier,partner,EUR\n", ""])
def test_skipping_incomplete_rows_gives_the_game_of_the_other_rows(reading, header):
    for seed in range(60):
        rng = random.Random(seed)
        edges = [(f"p{i}", f"q{rng.randrange(5)}", rng.randint(1, 99)) for i in range(rng.randint(8, 90))]
        rows = [list(map(str, edge)) for edge in edges]
        holes = rng.sample(range(len(rows)), rng.randint(1, len(rows) // 4))
        for at in holes:
            column = rng.randrange(3)
            rows[at][column] = rng.choice(["", "NaN", "n/a"]) if column == 2 else ""
        content = header + "\n".join(map(",".join, rows))
        with pytest.raises(InputError, match="skip_incomplete="):
            reading(content)
        game = reading(content, skip_incomplete=True)
        assert game == Game([edge for at, edge in enumerate(edges) if at not in holes]), content
        if header and len(holes) > 1:
            assert f"{len(holes)} incomplete rows left out, from line {min(holes) + 2}" in game.notes


def test_skipping_leaves_out_no_wrong_number_and_not_every_row(reading):
    with pytest.raises(InputError, match="line 3: 'six'"):
        reading("from,to,weight\na,b,1\nb,c,six\n", skip_incomplete=True)
    with pytest.raises(InputError, match="No row is complete"):
        reading("from,to,weight\na,b,\nb,,1\n", skip_incomplete=True)


def test_a_column_of_players_that_is_nearly_blank_is_still_found(reading):
    rows = [f"p{at},{'q' * (at == 101)},5" for at in range(300)]
    assert reading("\n".join(["haulier,partner,saving", *rows]), skip_incomplete=True).edges == (("p101", "q", 5),)


def test_mutual_keeps_the_rows_that_gephi_marks_as_undirected(reading):
    content = "Source,Target,Type,Weight\na,b,Undirected,1.5\nb,c,Directed,20\nc,b,Directed,20\na,c,Directed,7\n"
    assert reading(content, mutual=True) == TRUTH
