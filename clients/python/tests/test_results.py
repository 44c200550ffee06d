import html
import json
import sys
import types
import webbrowser

import pytest
import xarray
from conftest import CYPRUS

import actorgeo


@pytest.fixture(scope="module")
def fit(run):
    mcmc = {"chains": 2, "draws": 100, "warmup": 100}
    with pytest.warns(actorgeo.ActorGeoWarning, match="not mixed"):
        return run("bayes", data=CYPRUS / "stations.csv", responses="io ~ altitude", mcmc=mcmc, validate="none")


def folder_of(path, *names):
    (path / "run.json").write_text(json.dumps({"files": names}))
    return actorgeo.Results(path)


def test_draws_are_by_chain_and_draw(fit):
    posterior = fit.posterior()
    assert posterior["io.altitude"].dims == ("chain", "draw")
    assert posterior["io.altitude"].sel(chain=2).values.tolist() == fit.draws["io.altitude"].tail(100).tolist()


def test_printing_gives_a_summary(fit):
    for part in ("ActorGeo bayes", "Warning: io: the chains", "parameters"):
        assert part in repr(fit)
    assert "parameters" in dir(fit)
    with pytest.raises(AttributeError, match="There are: .*draws"):
        fit.predictions


def test_the_report_opens_in_a_browser_or_a_notebook(fit, monkeypatch):
    shown = []
    monkeypatch.setattr(webbrowser, "open", lambda url: shown.append(url) or True)
    fit.show()
    notebook = types.SimpleNamespace(
        get_ipython=lambda: types.SimpleNamespace(kernel=None),
        display=types.SimpleNamespace(display_html=lambda page, raw: shown.append(page)),
    )
    monkeypatch.setitem(sys.modules, "IPython", notebook)
    fit.show()
    assert shown[0] == (fit.folder / "report.html").as_uri()
    assert html.escape(fit["report.html"].read_text()) in shown[1]


def test_tables_are_read_when_asked_for_and_labels_stay_text(tmp_path):
    results = folder_of(tmp_path, "new.csv")
    (tmp_path / "new.csv").write_text("value,id,name,'=a\n-1E-05,007,NA,'-b\n,8,'+c,'d\n-Infinity,9,e,f\n")
    assert results.new.fillna(0).to_dict("list") == {
        "value": [-1e-5, 0, float("-inf")],
        "id": ["007", "8", "9"],
        "name": ["NA", "+c", "e"],
        "=a": ["-b", "'d", "f"],
    }


def test_netcdf_results_are_datasets(tmp_path):
    cube = xarray.Dataset({"mean": (("time", "y", "x"), [[[0.1, 0.2]], [[0.3, 0.4]]])})
    cube.to_netcdf(tmp_path / "cube.nc")
    assert folder_of(tmp_path, "cube.nc").cube.equals(cube)
