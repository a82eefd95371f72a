"""Runs R as a user would, with warnings as errors, and gives the last value."""

import json
from pathlib import Path

from programs import call


def from_r(code, *paths, library="", env=()):
    script = f"""paths <- commandArgs(TRUE); options(warn = 2); value <- {{{code}}}
        cat(jsonlite::toJSON(value, digits = I(17), na = "string"))"""
    Path("script.R").write_text(script)
    return json.loads(
        call("Rscript", "script.R", *paths, env={"R_LIBS": str(library), **dict(env)}).stdout
    )


def with_package(code, *paths, library):
    """`why(...)` gives the message of a refusal."""
    start = """library(directedanimals)
        why <- function(code) tryCatch({code; "no refusal"}, error = conditionMessage)
        """
    return from_r(start + code, *paths, library=library)
