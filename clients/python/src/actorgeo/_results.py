"""A folder of results, read as they are asked for."""

import html
import json
import os
import sys
import textwrap
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._csv import read_table
from ._errors import ActorGeoError, InputError
from ._spatial import read_raster


def _read_netcdf(path: Path) -> Any:
    import xarray

    return xarray.open_dataset(path, decode_coords="all")


def _read_features(path: Path) -> Any:
    import geopandas

    return geopandas.read_file(path)


def _read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


# Of several files with one stem, the stem alone means the first in this order.
_READERS: dict[str, Callable[[Path], Any]] = {
    ".csv": read_table,
    ".tif": read_raster,
    ".nc": _read_netcdf,
    ".geojson": _read_features,
    ".gpkg": _read_features,
    ".json": _read_json,
}


class Results:
    """The results of a job. `fit.predictions`, `fit["predictions"]` and `fit["predictions.csv"]` are one table.

    Tables are data frames, rasters xarray Datasets, and vector files GeoDataFrames. Any other file gives its path.

    Attributes:
        folder: Where the files are.
        run: The contents of run.json, with the job's defaults, its warnings and the rows that it dropped.
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        """Open the results in a folder, whether this package or the command wrote them."""
        self.folder = Path(folder).expanduser().absolute()
        if not (self.folder / "run.json").is_file():
            raise InputError(f"{folder} holds no results: it has no run.json.")
        self.run: dict[str, Any] = _read_json(self.folder / "run.json")
        self._read: dict[str, Any] = {}
        self._stems: dict[str, str] = {}
        for ending in _READERS:
            for name in self.run["files"]:
                if name.endswith(ending) and name != "run.json":
                    self._stems.setdefault(name.removesuffix(ending), name)

    def keys(self) -> list[str]:
        """The names of the tables, rasters and vector files."""
        return list(self._stems)

    def __contains__(self, name: str) -> bool:
        return name in self._stems or name in self.run["files"]

    def __iter__(self) -> Any:
        return iter(self._stems)

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(f"There is no result '{name}'. There are: {', '.join(self._stems)}.")
        name = self._stems.get(name, name)
        if name not in self._read:
            if _read_json(self.folder / "run.json").get("sha256") != self.run.get("sha256"):
                raise ActorGeoError(f"A later job has replaced the results in {self.folder}.")
            path = self.folder / name
            self._read[name] = _READERS.get(path.suffix, Path)(path)
        return self._read[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self:
            raise AttributeError(f"There is no result '{name}'. There are: {', '.join(self._stems)}.")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self._stems)]

    def __repr__(self) -> str:
        job = self.run["job"]
        lines = [
            f"ActorGeo {job['kind']}" + (f": {job['title']}" if job.get("title") else ""),
            self.run.get("headline") or "",
            *(f"Warning: {warning}" for warning in self.run["warnings"]),
            f"Results: {', '.join(self._stems)}",
        ]
        return "\n".join([*(textwrap.fill(line, 100) for line in lines if line), f"Folder: {self.folder}"])

    def posterior(self, name: str = "draws") -> Any:
        """The draws as an xarray Dataset over `chain` and `draw`, which ArviZ's functions take."""
        draws = self[name].drop(columns=".draw").rename(columns={".chain": "chain", ".iteration": "draw"})
        return draws.set_index(["chain", "draw"]).to_xarray()

    def show(self) -> None:
        """Show the report: in the notebook if there is one, and otherwise in a browser."""
        report = self["report.html"]
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if hasattr(shell, "kernel"):
            # A frame keeps the report's styles and scripts apart from the notebook's.
            page = html.escape(report.read_text(encoding="utf-8"))
            frame = f'<iframe sandbox="allow-scripts" width="100%" height="700" srcdoc="{page}"></iframe>'
            sys.modules["IPython"].display.display_html(frame, raw=True)
        elif not webbrowser.open(report.as_uri()):
            print(f"No browser was found. The report is {report}")
