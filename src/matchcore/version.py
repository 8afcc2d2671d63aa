"""The version, low enough in the layout for every folder to name it."""

__version__ = "0.1.0"
