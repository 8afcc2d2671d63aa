"""How long a report takes to write, against solving the game alone, and how large it is. Prints a Markdown table."""

import tempfile
import time
from pathlib import Path

import matchcore as mc
from matchcore.research import generate

SIZES = (5, 50, 200, 5_000, 50_000, 500_000)


def main() -> None:
    print("| players | edges | solve, s | page, s | page, MB |\n|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        mc.write_report(generate("path", 3), path)  # loads the libraries
        for players in SIZES:
            game = generate("random", players, seed=1)
            start = time.process_time()
            solution = mc.solve(game)
            solved = time.process_time()
            mc.write_report(solution, path)
            seconds = f"{solved - start:.2f} | {time.process_time() - solved:.1f}"
            print(f"| {players:,} | {len(game.edges):,} | {seconds} | {path.stat().st_size / 1e6:.2f} |", flush=True)


if __name__ == "__main__":
    main()
