"""The templates, styles and scripts that come with the package."""

from functools import cache
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, Template


@cache
def environment(*packages: str) -> Environment:
    """For the report's templates, and those in these packages. What they are given is escaped, unless marked safe."""
    loader = ChoiceLoader([PackageLoader(package, ".") for package in ("matchcore.report", *packages)])
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def template(path: str) -> Template:
    return environment().get_template(path)


def asset(path: str) -> str:
    return files("matchcore.report").joinpath(path).read_text(encoding="utf-8")
