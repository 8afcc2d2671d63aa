"""The templates, styles and scripts that come with the package."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template


@cache
def template(path: str) -> Template:
    """Whatever it is given is escaped, unless it is marked safe."""
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(asset(path))


def asset(path: str) -> str:
    return files("matchcore.report").joinpath(path).read_text(encoding="utf-8")
