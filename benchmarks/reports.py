"""How long reports take to write, against solving the game alone, and how large they are. Prints a Markdown table."""

import sys
import tempfile
import time
from pathlib import Path

import matchcore as mc
from matchcore.research import generate

SIZES = (5, 50, 200, 5_000, 50_000, 500_000)
MOST_STATEMENTS = 50_000


def timed(solution: mc.Solution, path: Path | None = None, statements: Path | None = None) -> str:
    start = time.process_time()
    mc.write_report(solution, path, statements=statements)
    seconds = f"{time.process_time() - start:.1f}"
    return seconds if path is None else f"{seconds} | {path.stat().st_size / 1e6:.2f}"


def main() -> None:
    print("| players | edges | solve, s | page, s | page, MB | workbook, s | workbook, MB | statements, s |")
    print("|--:" * 8 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        reports = folder / "report.html", folder / "report.xlsx"
        for path in reports:  # loads the libraries
            mc.write_report(generate("path", 3), path, statements=folder / "first")
        for players in map(int, sys.argv[1:] or SIZES):
            game = generate("random", players, seed=1)
            start = time.process_time()
            solution = mc.solve(game)
            cells = [f"{players:,}", f"{game.graph.m:,}", f"{time.process_time() - start:.2f}"]
            cells += [timed(solution, path) for path in reports]
            cells.append(timed(solution, statements=folder / str(players)) if players <= MOST_STATEMENTS else "–")
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
