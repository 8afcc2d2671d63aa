"""The measurements as Markdown tables and a plot."""

import statistics

from families import CAPACITIES, FAMILIES


def table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows)) + "\n"


def ratio(case, top, bottom):
    seconds = case["seconds"]
    return seconds[top] / seconds[bottom] if seconds.get(top) and seconds.get(bottom) else None


def _figure(number):
    return (
        "–"
        if number is None
        else f"{number:,.0f}"
        if number >= 100
        else f"{number:.3g}"
        if number < 1
        else f"{number:.1f}"
    )


def worst_and_mean(numbers, worst):
    """The `worst` figure and its game, the geometric mean, and how many games they rest on if some did not finish.

    `numbers` maps (family, capacity) to a figure or None.
    """
    known = {game: number for game, number in numbers.items() if number is not None}
    if not known:
        return "–"
    figures, (family, capacity) = known.values(), worst(known, key=known.get)
    some = f"; {len(known)} of {len(numbers)}" if len(known) < len(numbers) else ""
    mean = _figure(statistics.geometric_mean(figures))
    return f"**{_figure(known[family, capacity])}** ({family}, {capacity}); mean {mean}{some}"


def summary(results, sizes):
    def line(title, figure, worst, capacities=CAPACITIES):
        """`figure` takes a game's case, and its case at a tenth of the edges if there is one."""

        def cell(size):
            games = [(family, b) for family in FAMILIES for b in capacities if (family, b, size) in results]
            return worst_and_mean(
                {game: figure(results[*game, size], results.get((*game, size // 10))) for game in games}, worst
            )

        return [title, *map(cell, sizes)]

    def quotient(top, bottom):
        return lambda case, _: ratio(case, top, bottom)

    def growth(kind, name):
        def step(large, small):
            known = small and small[kind].get(name) and large[kind].get(name)
            return large[kind][name] / small[kind][name] if known else None

        return step

    def per_edge(case, _):
        return case["peak"].get("command") and case["peak"]["command"] / case["edges"]

    return table(
        ["ratio", *(f"{size:,} edges" for size in sizes)],
        [
            line("`solve` ÷ `value`, capacity 2", quotient("solve", "value"), max, ("2",)),
            line("`solve` ÷ `value`, capacities 1 and mixed", quotient("solve", "value"), max, ("1", "mixed")),
            line("`solve --gap 0.005` ÷ `value`", quotient("gap", "value"), max),
            line("LEMON ÷ `value`, capacity 1", quotient("lemon value", "value"), min, ("1",)),
            line("LEMON ÷ `value`, capacities 2 and mixed", quotient("lemon value", "value"), min, ("2", "mixed")),
            *(
                line(f"LEMON ÷ worst coalition, {split} split, {name}", quotient(f"lemon {split}", split), min, chosen)
                for name, chosen in (("capacity 1", ("1",)), ("capacities 2 and mixed", ("2", "mixed")))
                for split in ("stable", "damaged")
            ),
            line("command line ÷ `solve`", quotient("command", "solve"), max),
            line("time of `value` ÷ that at a tenth of the edges", growth("seconds", "value"), max),
            line("time of `solve` ÷ that at a tenth of the edges", growth("seconds", "solve"), max),
            line("memory of `solve` ÷ that at a tenth of the edges", growth("peak", "solve"), max),
            line("peak bytes an edge, whole command line", per_edge, max),
        ],
    )


DETAIL_HEADER = [
    "game", "capacity", "edges", "verdict", "`value`, s", "LEMON ÷", "stable: LEMON ÷", "damaged: LEMON ÷",
    "`solve`, s", "with a gap, s", "command line, s", "peak MB", "LEMON's MB",
]  # fmt: skip


def detail(name, capacity, case):
    seconds, peak = case["seconds"], case["peak"]
    rivals = [ratio(case, f"lemon {task}", task) for task in ("value", "stable", "damaged")]
    numbers = [seconds["value"], *rivals, seconds["solve"], seconds["gap"], seconds.get("command")]
    numbers += [peak.get(name) and peak[name] / 1e6 for name in ("solve", "lemon value")]
    return [name, capacity, f"{case['edges']:,}", case["verdict"] or "unfinished", *map(_figure, numbers)]


def plot(results, families, sizes, path):
    import matplotlib.pyplot as pyplot

    pyplot.rcParams["svg.fonttype"] = "none"
    figure, panels = pyplot.subplots(1, len(CAPACITIES), figsize=(10, 3.6), sharey=True, layout="constrained")
    lines = {"lemon value": "LEMON, ν", "solve": "matchcore solve", "value": "matchcore value"}
    for panel, capacity in zip(panels, CAPACITIES, strict=True):
        for colour, (name, label) in zip(("#c2571a", "#5b8c5a", "#1f5f9e"), lines.items(), strict=True):
            curves = [[results[family, capacity, size]["seconds"].get(name) for size in sizes] for family in families]
            for curve in curves:
                panel.loglog(sizes, curve, color=colour, alpha=0.25, linewidth=0.8)
            columns = [list(filter(None, column)) for column in zip(*curves, strict=True)]
            means = [statistics.geometric_mean(column) if column else None for column in columns]
            panel.loglog(sizes, means, "o-", color=colour, label=label)
        panel.set(title=f"capacity {capacity}", xlabel="edges")
    panels[0].set_ylabel("seconds")
    panels[0].legend(frameon=False)
    figure.savefig(path, metadata={"Date": None})
