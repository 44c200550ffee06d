"""From arguments to results."""

import atexit
import os
import re
import shutil
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

from ._command import run_command
from ._errors import ActorGeoError, ActorGeoWarning
from ._job import Job
from ._results import Results


def run(
    kind: str,
    *,
    cluster: str | None = None,
    url: str | None = None,
    token: str | None = None,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keys: Any,
) -> Results:
    """Run a job, and return its results.

    Args:
        kind: The job's kind, such as "krige".
        cluster: The URL of a cluster to run on. Any other text is the job's own key `cluster`, which "ppm" has.
        url: The cluster's URL, for a job that has a key `cluster` too.
        token: The cluster's token; by default, ACTORGEO_TOKEN.
        out: The folder for the results. By default they are kept until Python exits.
        threads: For the command; by default, the number of cores.
        progress: Whether to show progress on standard error.
        **keys: The job's keys. A data frame, GeoPandas or xarray object may stand for any file.

    Raises:
        InputError: The job or its data is at fault.
        ActorGeoError: The command or the cluster failed.
    """
    if url is None and cluster is not None and re.match("https?://", cluster, re.IGNORECASE):
        url = cluster
    elif cluster is not None:
        keys["cluster"] = cluster
    if url is not None and threads is not None:
        warnings.warn("threads has no effect on a cluster: each node has its own.", ActorGeoWarning, stacklevel=2)

    def say(line: str) -> None:
        if progress:
            print(line, file=sys.stderr, flush=True)

    folder = _temporary_folder() if out is None else Path(out).expanduser().absolute()
    with tempfile.TemporaryDirectory(prefix="actorgeo-") as work:
        job = Job(kind, keys, Path(work))
        try:
            if url is None:
                run_command(job, folder, threads, say)
            else:
                # Importing requests takes a tenth of a second, which a local run need not pay.
                from ._cluster import run_on_cluster

                run_on_cluster(job, folder, url, token or os.environ.get("ACTORGEO_TOKEN"), say)
        except ActorGeoError as fault:
            raise type(fault)(job.without_place(str(fault))) from None

    results = Results(folder)
    for warning in results.run["warnings"]:
        warnings.warn(job.without_place(warning), ActorGeoWarning, stacklevel=2)
    return results


def _temporary_folder() -> Path:
    # It outlives its Results, because a raster reads its cells only when they are used.
    folder = tempfile.mkdtemp(prefix="actorgeo-results-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
