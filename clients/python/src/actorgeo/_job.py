"""A job as plain values, with a file in the place of each object."""

import datetime
import json
import os
import re
import sys
from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._csv import write_table
from ._errors import InputError
from ._results import Results
from ._spatial import are_points, point_table, raster_layers, write_features, write_raster

Key = tuple[str, ...]

# The keys that take a table's layout and system beside its file. Elsewhere the file must carry its own system.
_TABLES = (("data",), ("targets",))
_LAYOUT = {"separator": "comma", "decimal": "point", "encoding": "utf-8", "header": 1}

# The keys that map names to rasters.
_RASTER_MAPS = ("rasters", "covariates")


class Job:
    """Converts the keys, and writes their objects into a folder."""

    def __init__(self, kind: str, keys: Mapping[str, Any], folder: Path) -> None:
        self.name = _file_name(kind) + ".json"
        self.folder = folder
        self.written: dict[str, Path] = {}
        self.keys: dict[str, Any] = self._plain({"kind": kind, **keys}, ())

    def text(self) -> str:
        """The job file. It is read as YAML, which has no surrogate pairs, and more line breaks than JSON has."""
        text = json.dumps(self.keys, indent=1, ensure_ascii=False)
        return re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)

    def without_place(self, message: str) -> str:
        """A message without its references to the job file, which the user never saw."""
        message = message.replace(f"{self.folder}{os.sep}", "")
        message = message.replace("relative to the job file", "relative to the working directory")
        return re.sub(rf"^{re.escape(self.name)}(, line \d+)?[:,] ", "", message, flags=re.MULTILINE)

    def _plain(self, value: Any, key: Key) -> Any:
        if value is None or isinstance(value, (str, bool, int, float)):
            return value
        if isinstance(value, Results):
            return str(value.folder)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, (datetime.date, np.datetime64)):
            return str(value)
        if isinstance(value, np.generic):
            return value.item()
        if _is_a(value, "xarray", "DataArray", "Dataset"):
            return self._rasters(value, key)
        if _is_table(value):
            described = self._table(value, key, key)
            return described if key in _TABLES or key == ("validate",) else described["file"]
        if isinstance(value, Mapping):
            return self._mapping(value, key)
        if isinstance(value, np.ndarray):
            return self._plain(value.tolist(), key)
        if isinstance(value, Iterable) and not isinstance(value, (bytes, Set)):
            return [self._plain(item, key) for item in value]
        raise InputError(f"{'.'.join(key)}: a job cannot hold a {type(value).__name__}.")

    def _mapping(self, value: Mapping[Any, Any], key: Key) -> dict[str, Any]:
        plain: dict[str, Any] = {}
        for name, item in value.items():
            if name == "file" and _is_table(item):
                # The user's own keys go before those that describe the object.
                plain = self._table(item, key, (*key, name)) | plain
            else:
                plain[str(name)] = self._plain(item, (*key, str(name)))
        return plain

    def _table(self, table: Any, owner: Key, key: Key) -> dict[str, Any]:
        described = dict(_LAYOUT) if owner in _TABLES else {}
        if _is_a(table, "geopandas", "GeoDataFrame", "GeoSeries") or _is_shape(table):
            import geopandas

            if not isinstance(table, pd.DataFrame):
                table = geopandas.GeoDataFrame(geometry=[table] if _is_shape(table) else table)
            if owner not in _TABLES or not are_points(table):
                name = self._reserve(owner, ".gpkg")
                write_features(table, self.written[name])
                return {"file": name}
            described |= {"x": "x", "y": "y"}
            if table.crs is not None:
                described["crs"] = table.crs.to_wkt()
            table = point_table(table)
        if table.columns.empty:
            raise InputError(f"{'.'.join(key)}: the table has no columns.")
        name = self._reserve(owner, ".csv")
        write_table(table, self.written[name])
        return {"file": name, **described}

    def _rasters(self, raster: Any, key: Key) -> Any:
        if key == ("targets",):
            return {"rasters": self._rasters(raster, (*key, "rasters"))}
        is_map = key[-1] in _RASTER_MAPS
        layers = raster_layers(raster, ".".join(key))
        if not is_map and len(layers) != 1:
            raise InputError(f"{'.'.join(key)}: give one raster here, not {len(layers)}.")
        files = {}
        for name, layer in layers.items():
            files[name] = self._reserve((*key, name) if is_map else key, ".tif")
            write_raster(layer, self.written[files[name]])
        return files if is_map else files.popitem()[1]

    def _reserve(self, key: Key, ending: str) -> str:
        """A new file, named after its key so that messages about it make sense."""
        stem = "from-python/" + _file_name("-".join(key))
        while (stem + ending).lower() in map(str.lower, self.written):
            stem += "_"
        name = stem + ending
        self.written[name] = self.folder / name
        self.written[name].parent.mkdir(exist_ok=True)
        return name


def _file_name(text: str) -> str:
    return re.sub("[^A-Za-z0-9_-]", "_", text)[:100]


def _is_a(value: Any, module: str, *classes: str) -> bool:
    """Tests for a class without importing its package: if that is not loaded, the value is not one of its objects."""
    return module in sys.modules and isinstance(value, tuple(getattr(sys.modules[module], name) for name in classes))


def _is_shape(value: Any) -> bool:
    return _is_a(value, "shapely.geometry.base", "BaseGeometry")


def _is_table(value: Any) -> bool:
    return isinstance(value, pd.DataFrame) or _is_a(value, "geopandas", "GeoSeries") or _is_shape(value)
