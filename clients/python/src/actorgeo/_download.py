"""Downloads a job's results into a folder, and keeps the user's other files there."""

import functools
import hashlib
import json
import re
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ._api import Api
from ._errors import ActorGeoError, InputError

_RECORD = "run.json"
_BLOCK_BYTES = 1 << 20
_LARGE_BYTES = 16 << 20


def download(api: Api, route: str, out: Path, say: Callable[[str], None]) -> None:
    results = {result["name"]: result for result in api.call("GET", f"{route}/results")}
    earlier = _earlier_results(out)
    for name in results:
        if not _is_within(name):
            raise ActorGeoError(f"The cluster named a result outside the folder: {name}")
        if (out / name).exists() and name not in earlier:
            raise InputError(
                f"A result would replace {out / name}, which is not as an earlier run of ActorGeo wrote it. "
                "Nothing was changed. Choose another folder as out, or move that file away."
            )

    staging = out / ".actorgeo-download"
    for name, result in results.items():
        if result["size"] >= _LARGE_BYTES:
            say(f"Downloading {name}: {result['size'] >> 20} MB")
        api.persist(functools.partial(_fetch, api, f"{route}/results/{quote(name)}", result, staging / name))

    # The record goes first and comes last, so that a folder with one holds one whole run.
    for name in earlier:
        (out / name).unlink()
    for name in [*(results.keys() - {_RECORD}), _RECORD]:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (staging / name).replace(out / name)
    shutil.rmtree(staging)


def _fetch(api: Api, route: str, result: Any, path: Path) -> None:
    """Continues a file that is there in part. If the whole is then wrong, it tries once from the start."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for _ in range(2):
        with path.open("ab") as file:
            if file.tell() < result["size"]:
                headers = {"Range": f"bytes={file.tell()}-"} if file.tell() else {}
                with api.send("GET", route, timeout=30, headers=headers, stream=True) as response:
                    for block in response.iter_content(_BLOCK_BYTES):
                        file.write(block)
        if _hash(path) == result["sha256"]:
            return
        path.unlink()
    raise ActorGeoError(f"{result['name']} arrived damaged. Run the job again.")


def _earlier_results(out: Path) -> list[str]:
    """The files that ActorGeo wrote in the folder and that are unchanged, beginning with their record."""
    try:
        hashes = json.loads((out / _RECORD).read_text(encoding="utf-8"))["sha256"].items()
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return []
    present = [(name, known) for name, known in hashes if _is_within(name) and (out / name).is_file()]

    # GDAL adds statistics to a raster's side file whenever it opens the raster.
    return [_RECORD] + [name for name, known in present if name.endswith(".aux.xml") or _hash(out / name) == known]


def _is_within(name: str) -> bool:
    return not re.search(r"^/|[\\:]|(^|/)\.\.(/|$)", name)


def _hash(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while block := file.read(_BLOCK_BYTES):
            digest.update(block)
    return digest.hexdigest()
