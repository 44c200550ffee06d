"""Runs a job on a cluster, with nothing but its HTTP API."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._api import Api
from ._download import download
from ._errors import ActorGeoError
from ._job import Job
from ._upload import submit


def run_on_cluster(job: Job, out: Path, url: str, token: str | None, say: Callable[[str], None]) -> None:
    api = Api(url, token, say)
    with api.session:
        status = submit(api, job, say)
        route = f"jobs/{status['id']}"
        try:
            say(f"Running {job.name} as job {status['id']}.")
            status = _follow(api, route, status, say)
        except KeyboardInterrupt:
            # The cluster keeps the finished units, so the same call resumes.
            with contextlib.suppress(Exception):
                api.send("POST", f"{route}/cancel", timeout=5)
            raise
        if status["state"] != "done":
            ending = f"failed. {status['error']}" if status.get("error") else "was cancelled."
            raise ActorGeoError(f"Job {status['id']} {ending}")
        download(api, route, out, say)
        say(f"Done. {status.get('headline') or ''}".rstrip())


def _follow(api: Api, route: str, status: Any, say: Callable[[str], None]) -> Any:
    started = time.monotonic()
    shown = None
    while status["state"] in ("queued", "running"):
        waiting = (status.get("outlook") or {}).get("waiting")
        stage = status.get("progress")
        if waiting and waiting != shown:
            shown = waiting
            say(waiting)
        elif stage and not waiting:
            tenth = (stage["title"], 10 * stage["done"] // max(1, stage["total"]))
            if tenth != shown:
                shown = tenth
                say(f"{stage['title']}: {stage['done']} of {stage['total']}")

        # Asking less often as time passes adds at most a fiftieth to a long job.
        time.sleep(min(2, 0.05 + (time.monotonic() - started) / 50))
        status = api.call("GET", route, timeout=30)
    return status
