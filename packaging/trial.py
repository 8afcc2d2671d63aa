"""Does the main job with the matchcore that is installed, on any system, and fails unless each answer is right."""

import argparse
import contextlib
import importlib
import json
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

from matchcore import kernel

COMPILERS = ("cc", "c++", "gcc", "g++", "clang", "clang++", "cl")
# The best pair earns 6. The three together need half of 4 + 5 + 6, so the core is empty by 1.5.
TRIANGLE = "source,target,weight\nAnn,Zoë,4\nZoë,Łukasz,5\nŁukasz,Ann,6\n"


def says(words: str, command: str) -> str:
    """The output of a command, which must succeed and print these words."""
    print(f"matchcore {command}", flush=True)
    run = subprocess.run(["matchcore", *command.split()], capture_output=True, timeout=120, check=False)
    output = run.stdout.decode(errors="replace")
    if run.returncode or words not in output + run.stderr.decode(errors="replace"):
        sys.exit(f"Expected status 0 and {words!r}. Got {run.returncode} and:\n{output}{run.stderr!r}")
    return output


def main_job() -> None:
    says("A stable split exists", "example")
    Path("pairs.csv").write_bytes(says("Lyon", "example --edges").encode())
    says("earns 9310", "solve pairs.csv -o result.json")
    says("Valid", "verify --strict result.json")
    says("Wrote", "report result.json -o report.html")
    if "Marseille" not in Path("report.html").read_text("utf-8"):
        sys.exit("The report does not name the players.")

    Path("triangle.csv").write_text(TRIANGLE, "utf-8")
    says("makes a split stable is 1.5,", "solve triangle.csv --capacity 1 -o result.json")
    says("Valid", "verify --strict result.json")

    # These need the compiled dependencies, and processes of their own.
    says("Wrote", "convert pairs.csv -o pairs.xlsx")
    says("is stable", "solve pairs.xlsx --rule nucleolus")
    says("Lyon", "ranges pairs.csv --workers 2")


def page() -> None:
    print("matchcore serve", flush=True)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(["matchcore", "serve", "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            game = json.load(direct.open(f"{address}upload?name=pairs.csv", Path("pairs.csv").read_bytes()))["file"]
            question, reply = json.dumps({"choices": {"game": game}, "watcher": "trial"}).encode(), {"progress": None}
            while "progress" in reply:
                reply = json.load(direct.open(f"{address}work/verdict", question))
        finally:
            server.terminate()
    if "This split is stable" not in reply.get("html", ""):
        sys.exit(f"The page does not give the verdict, but: {reply}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-compiler", action="store_true", help="fail if a compiler is on the path")
    if parser.parse_args().no_compiler and (found := [path for name in COMPILERS if (path := shutil.which(name))]):
        sys.exit(f"A compiler is on the path: {', '.join(found)}. Take its folder off the path.")
    for stub in Path(kernel.__file__).parent.glob("*.pyi"):  # each compiled module has one
        importlib.import_module(f"matchcore.kernel.{stub.stem}")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main_job()
        page()


if __name__ == "__main__":
    main()
