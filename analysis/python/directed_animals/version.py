"""The version of the whole project. CMake and both pyproject.toml files read it from here."""

__version__ = "1.3.0"
