#!/usr/bin/env python3
"""Run matchcore from a clone, with no set-up beforehand. It needs Python 3.11 or later and a C++17 compiler.

    python3 run.py example         any command of matchcore, with its options
    python3 run.py serve           the page in the browser
    python3 run.py test            the tests, with any options of pytest

The project is built and installed in .venv (or in $MATCHCORE_VENV), and again whenever its sources change.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("MATCHCORE_VENV") or ROOT / ".venv").resolve()
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
STAMP = ENVIRONMENT / "matchcore-installed"
EXTRAS = ["", "[web]", "[test]"]  # each includes those before it


def fingerprint() -> str:
    """A digest of all that goes into the installed package."""
    digest = hashlib.sha256()
    patterns = "pyproject.toml", "CMakeLists.txt", "packaging/*.cmake", "cpp/**/*", "src/**/*"
    for path in sorted(path for pattern in patterns for path in ROOT.glob(pattern)):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(os.fsencode(path) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def step(command: "list[str]", otherwise: str) -> None:
    # Standard output is kept for the answer, so that `run.py solve --json` can be piped.
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False).returncode:
        sys.exit(otherwise)


def install(extras: str) -> None:
    sources = fingerprint()
    if STAMP.exists() and STAMP.read_text() in (sources + each for each in EXTRAS[EXTRAS.index(extras) :]):
        return
    print(f"Building matchcore and installing it in {ENVIRONMENT}. This takes a few minutes.", file=sys.stderr)
    if not any(PROGRAMS.glob("pip*")):
        step(
            [sys.executable, "-m", "venv", str(ENVIRONMENT)],
            "No virtual environment could be made. On Debian or Ubuntu, install python3-venv.",
        )
    step(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", f"{ROOT}{extras}"],
        "The installation failed. It needs the network, a C++17 compiler and Python's headers (python3-dev).",
    )
    STAMP.write_text(sources + extras)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what an older Python would meet)
        sys.exit("matchcore needs Python 3.11 or later.")
    if not arguments:
        sys.exit(__doc__)
    testing = arguments[0] == "test"
    install({"test": "[test]", "serve": "[web]"}.get(arguments[0], ""))
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if testing:
        os.chdir(ROOT)
        os.environ.pop("PYTHONPATH", None)  # the tests are of the installed package
    command = [PYTHON, "-m", "pytest", *arguments[1:]] if testing else [PYTHON, "-m", "matchcore", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # signals then reach the program itself
    return subprocess.run(command, check=False).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
