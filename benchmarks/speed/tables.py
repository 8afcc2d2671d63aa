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


def _mean(numbers):
    """The geometric mean and the range, and how many cases it rests on if some did not finish."""
    known = [number for number in numbers if number is not None]
    if not known:
        return "–"
    some = f"; {len(known)} of {len(numbers)}" if len(known) < len(numbers) else ""
    return f"**{_figure(statistics.geometric_mean(known))}** ({_figure(min(known))} to {_figure(max(known))}{some})"


def summary(results, sizes):
    def over(size, capacities=CAPACITIES):
        return [results[family, b, size] for family in FAMILIES for b in capacities if (family, b, size) in results]

    def line(title, top, bottom, capacities=CAPACITIES):
        return [title, *(_mean([ratio(case, top, bottom) for case in over(size, capacities)]) for size in sizes)]

    def growth(title, kind, name):
        def step(small, large):
            return large[kind][name] / small[kind][name] if small[kind].get(name) and large[kind].get(name) else None

        return [title, *(_mean(list(map(step, over(size // 10), over(size)))) for size in sizes)]

    def per_edge(case):
        return case["peak"].get("command") and case["peak"]["command"] / case["edges"]

    return table(
        ["ratio", *(f"{size:,} edges" for size in sizes)],
        [
            line("LEMON ÷ `value`, capacities 2 and mixed", "lemon value", "value", ("2", "mixed")),
            line("LEMON ÷ `value`, capacity 1", "lemon value", "value", ("1",)),
            line("LEMON ÷ worst coalition, stable split", "lemon stable", "stable"),
            line("LEMON ÷ worst coalition, damaged split", "lemon damaged", "damaged"),
            line("HiGHS route ÷ `solve`", "highs", "solve"),
            line("`solve` ÷ `value`", "solve", "value"),
            line("command line ÷ `solve`", "command", "solve"),
            growth("time of `value` ÷ that at a tenth of the edges", "seconds", "value"),
            growth("time of `solve` ÷ that at a tenth of the edges", "seconds", "solve"),
            growth("memory of `solve` ÷ that at a tenth of the edges", "peak", "solve"),
            ["peak bytes an edge, whole command line", *(_mean(list(map(per_edge, over(size)))) for size in sizes)],
        ],
    )


DETAIL_HEADER = [
    "game", "capacity", "edges", "verdict", "`value`, s", "LEMON ÷", "stable: LEMON ÷", "damaged: LEMON ÷",
    "`solve`, s", "HiGHS ÷", "command line, s", "peak MB", "LEMON's MB",
]  # fmt: skip


def detail(name, capacity, case):
    seconds, peak = case["seconds"], case["peak"]
    rivals = [ratio(case, f"lemon {task}", task) for task in ("value", "stable", "damaged")]
    numbers = [seconds["value"], *rivals, seconds["solve"], ratio(case, "highs", "solve"), seconds.get("command")]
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
            means = [statistics.geometric_mean(filter(None, column)) for column in zip(*curves, strict=True)]
            panel.loglog(sizes, means, "o-", color=colour, label=label)
        panel.set(title=f"capacity {capacity}", xlabel="edges")
    panels[0].set_ylabel("seconds")
    panels[0].legend(frameon=False)
    figure.savefig(path, metadata={"Date": None})
