"""GeoPandas and xarray objects as files, and raster files as xarray objects."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from ._csv import with_named_index
from ._errors import InputError


def are_points(features: Any) -> bool:
    return bool((features.geom_type.dropna() == "Point").all())


def point_table(points: Any) -> pd.DataFrame:
    """The coordinates and the attributes. An attribute called x becomes x_attribute, as in a vector file."""
    table = pd.DataFrame(points.drop(columns=points.geometry.name))
    table = table.rename(columns=lambda name: f"{name}_attribute" if str(name).lower() in ("x", "y") else name)

    # Unlike .x and .y, the bounds are defined for an empty point.
    bounds = points.geometry.bounds.to_numpy()
    table.insert(0, "x", bounds[:, 0])
    table.insert(1, "y", bounds[:, 1])
    return table


def write_features(features: Any, path: Path) -> None:
    features = with_named_index(features).copy()
    for name in features.select_dtypes("category"):
        features[name] = features[name].astype(object)

    # A GeoPackage records when it was written. With a fixed date the same call is the same job, and so can resume.
    earlier = os.environ.get("OGR_CURRENT_DATE")
    os.environ["OGR_CURRENT_DATE"] = "2000-01-01T00:00:00.000Z"
    try:
        features.to_file(path, driver="GPKG", index=False, SPATIAL_INDEX="NO")
    finally:
        if earlier is None:
            del os.environ["OGR_CURRENT_DATE"]
        else:
            os.environ["OGR_CURRENT_DATE"] = earlier


def raster_layers(raster: Any, key: str) -> dict[str, Any]:
    """The variables of a Dataset, or a DataArray by its name, each with the dimensions y and x."""
    import rioxarray  # noqa: F401 (it adds the accessor .rio)

    arrays = raster.data_vars if hasattr(raster, "data_vars") else {raster.name or "grid": raster}
    layers = {}
    for name, array in arrays.items():
        if array.ndim == 0:
            # A CF file's grid mapping is such a variable.
            continue
        if array.rio.crs is None and raster.rio.crs is not None:
            array = array.rio.write_crs(raster.rio.crs)
        x = _dimension(array, "X", ("x", "lon", "longitude", "easting"))
        y = _dimension(array, "Y", ("y", "lat", "latitude", "northing"))
        if x is None or y is None:
            raise InputError(f"{key}: '{name}' needs coordinates called x and y, or lon and lat.")
        others = [dimension for dimension in array.dims if dimension not in (x, y)]
        for dimension in others:
            if array.sizes[dimension] > 1:
                raise InputError(f"{key}: '{name}' has several values of '{dimension}'. Select one.")
        for dimension in (x, y):
            steps = array[dimension].diff(dimension).to_numpy()
            if len(steps) and abs(steps - steps.mean()).max() > 0.01 * abs(steps.mean()):
                raise InputError(f"{key}: '{name}' is not evenly spaced along '{dimension}'. Resample it.")
        layers[str(name)] = array.squeeze(others, drop=True).transpose(y, x).rio.set_spatial_dims(x, y)
    return layers


def _dimension(array: Any, axis: str, names: tuple[str, ...]) -> Any:
    placed = [name for name in array.dims if name in array.coords]
    return next((name for name in placed if str(name).lower() in names or array[name].attrs.get("axis") == axis), None)


def write_raster(layer: Any, path: Path) -> None:
    """Writes the values that the array holds, whatever packing the file had that it came from."""
    import xarray

    y, x = layer.dims
    values = layer.to_numpy().astype("float64")
    if layer.rio.nodata is not None:
        values[layer.to_numpy() == layer.rio.nodata] = float("nan")

    # An array that was opened without decoding still has its packing among its attributes.
    values = values * layer.attrs.get("scale_factor", 1) + layer.attrs.get("add_offset", 0)
    bare = xarray.DataArray(values, coords={"y": layer[y].to_numpy(), "x": layer[x].to_numpy()}, dims=("y", "x"))
    if layer.rio.crs is not None:
        bare.rio.write_crs(layer.rio.crs, inplace=True)
    bare.rio.write_transform(layer.rio.transform(), inplace=True)
    bare.rio.to_raster(path, tiled=True, BIGTIFF="IF_SAFER")


def read_raster(path: Path) -> Any:
    """A Dataset with a variable for each band."""
    import rioxarray
    import xarray

    bands = rioxarray.open_rasterio(path)
    names = bands.attrs.pop("long_name", None) or [f"band_{number}" for number in bands["band"].to_numpy()]
    names = [names] if isinstance(names, str) else names
    return xarray.Dataset({name: bands.isel(band=number, drop=True) for number, name in enumerate(names)})
