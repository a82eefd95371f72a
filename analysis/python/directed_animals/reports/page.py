"""A self-contained web page, built from text, tables and figures. All text is escaped here."""

from __future__ import annotations

import base64
import io
from collections.abc import Sequence
from html import escape
from importlib import resources
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ..results.export import draft_of
from . import figures


class Page:
    def __init__(self, title: str) -> None:
        self._title = escape(title)
        self._body: list[str] = []
        self._contents: list[str] = []
        self._heading: str | None = None
        self.figures: dict[str, Figure] = {}

    def section(self, heading: str) -> None:
        """It appears only if something is added to it."""
        self._heading = escape(heading)

    def text(self, text: str) -> None:
        self._add(f"<p>{escape(text)}</p>")

    def warnings(self, texts: Sequence[str]) -> None:
        """Beyond the first few, they are folded away."""
        items = [f"<li>{escape(text)}</li>" for text in texts]
        more = f"<summary>and {len(items) - 6} more</summary><ul>{''.join(items[6:])}</ul>"
        folded = f"<details>{more}</details>" if items[6:] else ""
        if items:
            self._add(f"<div class=warnings><ul>{''.join(items[:6])}</ul>{folded}</div>")

    def code(self, summary: str, text: str, is_open: bool) -> None:
        self._add(
            f"<details{' open' * is_open}><summary>{escape(summary)}</summary>"
            f"<pre>{escape(text)}</pre></details>"
        )

    def table(self, table: pd.DataFrame, summary: str | None = None) -> None:
        """With a summary, it is folded away."""
        if not table.empty:
            html = f"<div class=table>{table.to_html(index=False, border=0, na_rep='')}</div>"
            self._add(
                f"<details><summary>{escape(summary)}</summary>{html}</details>"
                if summary
                else html
            )

    def figure(self, name: str, figure: Figure | None, caption: str) -> None:
        if figure is None:
            return
        self.figures[name] = figure
        image = io.BytesIO()
        figures.save(figure, image, "svg")
        source = "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
        self._add(
            f'<figure><img alt="{escape(name)}" src="{source}">'
            f"<figcaption>{escape(caption)}</figcaption></figure>"
        )

    def write(self, path: Path) -> None:
        style = resources.files(__package__).joinpath("report.css").read_text()
        text = (
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><meta name="viewport" '
            'content="width=device-width">'
            f"<title>{self._title}</title><style>{style}</style></head>\n<body>"
            f"<h1>{self._title}</h1>"
            f"<nav>{' '.join(self._contents)}</nav>\n"
            + "\n".join(self._body)
            + "\n</body></html>\n"
        )
        with draft_of(path) as draft:
            draft.write_text(text, encoding="utf-8", errors="replace")

    def _add(self, html: str) -> None:
        if self._heading:
            self._contents.append(f'<a href="#s{len(self._body)}">{self._heading}</a>')
            self._body.append(f'<h2 id="s{len(self._body)}">{self._heading}</h2>')
            self._heading = None
        self._body.append(html)
