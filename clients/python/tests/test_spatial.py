import geopandas
import numpy as np
import pandas as pd
import pytest
import rioxarray
from conftest import CYPRUS, MODEL

import actorgeo

STATIONS = {"file": CYPRUS / "stations.csv", "crs": "EPSG:32636"}


def points(table):
    return geopandas.GeoDataFrame(table, geometry=geopandas.points_from_xy(table.x, table.y), crs=32636)


@pytest.fixture
def altitude():
    return rioxarray.open_rasterio(CYPRUS / "altitude_1km.tif").rename("altitude")


def test_points_carry_their_system(run, stations, grid):
    expected = run("krige", data=STATIONS, targets=grid, **MODEL)
    fit = run("krige", data=points(stations), targets=points(grid).to_crs(4326), **MODEL)
    assert fit.predictions.x.between(32, 35).all()
    np.testing.assert_allclose(fit.predictions["mean"], expected.predictions["mean"], rtol=1e-6)
    assert fit["predictions.geojson"].geometry.x.tolist() == pytest.approx(fit.predictions.x.tolist(), abs=1e-6)


def test_held_out_points_may_be_a_table_or_features(run, stations):
    held = stations.tail(8)
    keys = {"data": points(stations.head(50)), **MODEL}
    table = run("krige", **keys | {"validate": held})
    features = run("krige", **keys | {"validate": {"file": points(held)}})
    assert len(table.validation) == 8
    pd.testing.assert_frame_equal(features.validation, table.validation, check_exact=True)


def test_rasters_and_polygons_give_the_map_of_their_files(run, altitude):
    coast = CYPRUS / "coast.geojson"
    files = {"rasters": {"altitude": CYPRUS / "altitude_1km.tif"}}
    expected = run("krige", data=STATIONS, window=coast, targets=files, **MODEL).predictions
    assert expected.rio.crs.to_epsg() == 32636
    assert expected.io_mean.count() > 5000

    turned = altitude.to_dataset().transpose("x", "y", "band")
    fits = [
        run("krige", data=STATIONS, window=geopandas.read_file(coast), targets=targets, **MODEL)
        for targets in (turned, {"rasters": {"altitude": altitude}})
    ]
    for fit in fits:
        assert fit.predictions.equals(expected)

    # The same objects make the same files, so that a job can resume.
    assert fits[0].run["inputs"] == fits[1].run["inputs"]


def test_a_raster_that_is_not_one_even_grid_is_refused(run, altitude):
    with pytest.raises(actorgeo.InputError, match="several values of 'time'"):
        run("krige", data=STATIONS, targets=altitude.expand_dims(time=2), **MODEL)
    with pytest.raises(actorgeo.InputError, match="not evenly spaced along 'x'"):
        run("krige", data=STATIONS, targets=altitude.isel(x=[0, 1, 5]), **MODEL)
