"""Figures that show themselves in a notebook."""
import base64
import html
import os
from pathlib import Path


class Figure:
    def __init__(self, path: Path) -> None:
        self.path = path

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def __repr__(self) -> str:
        return f"<figure {self.path}>"

    def _repr_png_(self) -> bytes | None:
        return self.path.read_bytes() if self.path.suffix == ".png" else None

    def _repr_html_(self) -> str:
        name = html.escape(self.path.name)
        kind = {".png": "png", ".svg": "svg+xml"}.get(self.path.suffix)
        if kind is None:
            return f"<p>{name}</p>"
        data = base64.b64encode(self.path.read_bytes()).decode()
        return f'<img alt="{name}" width="600" src="data:image/{kind};base64,{data}">'


class Figures(dict[str, Figure]):
    def __missing__(self, name: str) -> Figure:
        raise KeyError(f"there is no figure {name!r}, but {', '.join(self) or 'none'}; "
                       "plot() draws those that are missing")

    def _repr_html_(self) -> str:
        return "\n".join(figure._repr_html_() for figure in self.values())
