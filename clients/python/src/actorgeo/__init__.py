"""Run ActorGeo's jobs on data frames, GeoPandas and xarray objects."""

from ._errors import ActorGeoError, ActorGeoWarning, InputError
from ._results import Results
from ._run import run

__all__ = ["ActorGeoError", "ActorGeoWarning", "InputError", "Results", "run"]
