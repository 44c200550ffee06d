import json
import os
import shutil
import signal
import sys

import numpy as np
import pandas as pd
import pytest
import requests
from conftest import CYPRUS, MODEL, command, exact

import actorgeo

LONG = {"responses": "io ~ altitude", "mcmc": {"chains": 1, "draws": 100_000, "warmup": 100_000}, "validate": "none"}


def test_numbers_equal_the_commands_here_and_on_a_cluster(run, stations, grid, tmp_path, monkeypatch, capsys):
    stations["io"] *= np.pi / 3
    grid["x"] += np.random.default_rng(1).random(len(grid))
    stations.to_csv(tmp_path / "s.csv", index=False, float_format="%.17g")
    grid.to_csv(tmp_path / "g.csv", index=False, float_format="%.17g")
    job = json.dumps({"kind": "krige", "data": "s.csv", "targets": "g.csv", **MODEL})
    expected = exact(command(job, tmp_path) / "predictions.csv")

    # The title names a file, but is text.
    monkeypatch.chdir(tmp_path)
    here = actorgeo.run("krige", data=stations, targets="g.csv", title="s.csv", threads=1, **MODEL)
    assert "Done in" in capsys.readouterr().err
    monkeypatch.setenv("PATH", "")
    there = run("krige", data=stations, targets=grid, title="s.csv", **MODEL)

    for fit in (here, there):
        pd.testing.assert_frame_equal(fit.predictions, expected, check_exact=True)
        assert fit.predictions.x.tolist() == grid.x.tolist()
        assert fit.run["job"]["title"] == "s.csv"
        assert "s.csv" not in fit.run["inputs"]


def test_paths_go_to_a_cluster_with_their_sidecars(run, tmp_path, monkeypatch):
    import geopandas

    monkeypatch.chdir(tmp_path)
    geopandas.read_file(CYPRUS / "coast.geojson").to_file("a coast.shp")
    fit = run("explore", data={"file": CYPRUS / "stations.csv", "crs": "EPSG:32636"}, window="a coast.shp")
    assert {"a coast.shp", "a coast.dbf", "a coast.prj", "a coast.shx"} <= fit.run["inputs"].keys()
    with pytest.raises(actorgeo.InputError, match="absent.csv does not exist"):
        run("explore", data="absent.csv")


def test_a_table_of_several_pieces_arrives_whole(run, stations):
    stations["note"] = [f"{row} " + "long " * 30_000 for row in range(len(stations))]
    summary = run("explore", data=stations, variables="io").summary.set_index("variable")
    assert summary.loc["io", "count"] == len(stations)


def test_text_comes_back_as_it_was_given(run, stations):
    names = ["=1+1", "-a", '@b, "c"', "'d", "año 🌍", "007"]
    title = '$(touch a) "b": #c \\ 🌍 \u2028 null'
    fit = run("explore", data=stations.assign(**dict.fromkeys(names, stations.io)), variables=names, title=title)
    assert set(names) <= set(fit.summary.variable)
    assert fit.run["job"]["title"] == title


def test_missing_values_and_dates_keep_their_meaning(run, stations):
    stations["day"] = pd.date_range("2020-01-01", periods=len(stations))
    stations.loc[2, "io"] = np.nan
    data = {"file": stations, "where": {"day": {"max": pd.Timestamp("2020-01-31").date()}}}
    with pytest.warns(actorgeo.ActorGeoWarning, match="row"):
        fit = run("krige", data=data, **MODEL | {"validate": "loo"})
    assert fit.validation.point.tolist() == [row for row in range(1, 32) if row != 3]


@pytest.mark.parametrize("is_local", [True, False])
def test_bad_input_raises_the_products_message(url, stations, is_local):
    with pytest.raises(actorgeo.InputError, match="neighbours") as refusal:
        actorgeo.run("krige", data=stations, neighbors=5, cluster=None if is_local else url, **MODEL)
    assert "krige.json" not in str(refusal.value)


def test_failures_that_are_not_the_jobs_say_what_is_wrong(run, stations, monkeypatch):
    with pytest.raises(actorgeo.ActorGeoError, match="token"):
        run("explore", data=stations, token="not the token of this cluster")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(actorgeo.ActorGeoError, match="not on the PATH"):
        actorgeo.run("explore", data=stations)


def test_cluster_is_the_jobs_key_unless_it_is_a_url(url, stations):
    with pytest.raises(actorgeo.InputError, match="'tomas' is not known"):
        actorgeo.run("ppm", data=stations, cluster="tomas", url=url)


def test_a_fit_can_be_reused(run, stations, grid):
    first = run("krige", data=stations, targets=grid, **MODEL)
    again = run("krige", data=stations, targets=grid.head(5), reuse=first, **MODEL)
    assert f"{first.folder}/fit.actorgeo" in again.run["inputs"]
    assert again.predictions["mean"].tolist() == pytest.approx(first.predictions["mean"].head(5).tolist(), rel=1e-12)


def test_a_download_replaces_only_earlier_results(run, stations, grid, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    first = run("krige", data=stations, targets=grid, out=tmp_path, **MODEL)
    shutil.copy(tmp_path / "predictions.csv", tmp_path / "kept.csv")

    # What an interrupted download of some other job left.
    (tmp_path / ".actorgeo-download").mkdir()
    (tmp_path / ".actorgeo-download" / "summary.csv").write_text("other")
    assert "io" in run("explore", data=stations, out=tmp_path).summary.variable.tolist()
    assert not (tmp_path / "predictions.csv").exists()
    assert (tmp_path / "notes.txt").read_text() == "mine"
    with pytest.raises(actorgeo.ActorGeoError, match="later job"):
        first.predictions

    (tmp_path / "kept.csv").rename(tmp_path / "predictions.csv")
    with pytest.raises(actorgeo.InputError, match="would replace .*predictions.csv"):
        run("krige", data=stations, targets=grid, out=tmp_path, **MODEL)
    assert (tmp_path / "summary.csv").exists()


class InterruptingStream:
    """Presses Ctrl-C when the job says that it runs."""

    def write(self, text):
        if text.startswith("Running"):
            self.line = text
            signal.raise_signal(signal.SIGINT)

    def flush(self):
        pass


@pytest.fixture
def interrupting():
    # A shell starts a background process with interrupts ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield InterruptingStream()
    signal.signal(signal.SIGINT, earlier)


def test_an_interrupt_ends_the_command(stations, interrupting, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stderr", interrupting)
    with pytest.raises(KeyboardInterrupt):
        actorgeo.run("bayes", data=stations, out=tmp_path, **LONG)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert not (tmp_path / "run.json").exists()


def test_an_interrupt_cancels_the_clusters_job(url, stations, interrupting, monkeypatch):
    monkeypatch.setattr(sys, "stderr", interrupting)
    with pytest.raises(KeyboardInterrupt):
        actorgeo.run("bayes", data=stations, cluster=url, **LONG)
    job = interrupting.line.split()[-1].rstrip(".")
    with requests.Session() as session:
        session.trust_env = False
        token = {"Authorization": f"Bearer {os.environ['ACTORGEO_TOKEN']}"}
        assert session.get(f"{url}/api/v1/jobs/{job}", headers=token).json()["state"] == "cancelled"
