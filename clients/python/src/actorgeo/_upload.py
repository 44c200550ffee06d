"""Submits a job, with those pieces of its files that the cluster lacks."""

import hashlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ._api import Api
from ._errors import ActorGeoError, InputError
from ._job import Job

_PIECE_BYTES = 8_388_608
_MOST_ROUNDS = 5
_NOT_SENT = " was not sent with the job."


def submit(api: Api, job: Job, say: Callable[[str], None]) -> Any:
    """Returns the job's status. Only the seed knows which texts are paths, so a user's file goes when it asks."""
    paths = dict(job.written)
    files = [_describe(name, path) for name, path in paths.items()]
    while True:
        try:
            return _offer(api, {"name": job.name, "text": job.text(), "files": files}, paths, say)
        except InputError as refusal:
            name = _wanted(job, str(refusal))
            if name is None or name in paths:
                raise
        path = Path(os.path.expanduser(name))
        if not path.is_file():
            raise InputError(f"{name} does not exist. Paths are relative to the working directory.")
        found = {name: path} | {name.removesuffix(path.name) + other.name: other for other in _sidecars(path)}
        files += [_describe(name, path) for name, path in found.items() if name not in paths]
        paths |= found


def _wanted(job: Job, refusal: str) -> str | None:
    """The file that the seed lacks. It is given none that the job does not name."""
    name, is_lacking, _ = job.without_place(refusal).partition(_NOT_SENT)
    named = set(_texts(job.keys))
    if isinstance(job.keys.get("reuse"), str):
        named.add(job.keys["reuse"].rstrip("/\\") + "/fit.actorgeo")
    return name if is_lacking and name in named else None


def _texts(node: Any) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _texts(child)


def _sidecars(path: Path) -> list[Path]:
    """The files that are read with one, in any case."""
    name = path.name.lower().removesuffix(".gz")
    stem, ending = os.path.splitext(name)
    names = [name + "-wal", name + "-journal"]
    if ending == ".shp":
        names += [stem + other for other in (".prj", ".dbf", ".cpg", ".shx")]
    elif ending != ".gpkg":
        names += [name + other for other in (".aux.xml", ".aux", ".msk")]
        names += [
            stem + other for other in (".prj", ".aux", ".tab", ".wld", f"{ending}w", f"{ending[:2]}{ending[-1:]}w")
        ]
    if path.suffix.lower() == ".gz":
        names += [other + ".gz" for other in names]
    return sorted(other for other in path.parent.iterdir() if other.name.lower() in names and other != path)


def _describe(name: str, path: Path) -> dict[str, Any]:
    whole = hashlib.sha256()
    pieces = []
    with path.open("rb") as file:
        while piece := file.read(_PIECE_BYTES):
            whole.update(piece)
            pieces.append(hashlib.sha256(piece).hexdigest())
        return {"path": name, "sha256": whole.hexdigest(), "size": file.tell(), "pieces": pieces}


def _offer(api: Api, submission: dict[str, Any], paths: dict[str, Path], say: Callable[[str], None]) -> Any:
    places = {
        piece: (paths[file["path"]], number * _PIECE_BYTES)
        for file in submission["files"]
        for number, piece in enumerate(file["pieces"])
    }
    for _ in range(_MOST_ROUNDS):
        receipt = api.call("POST", "submissions", json=submission)
        if receipt.get("job"):
            return receipt["job"]
        missing = receipt["missing"]
        for count, piece in enumerate(missing):
            if len(missing) > 2 and count % max(1, len(missing) // 10) == 0:
                say(f"Uploading: {count} of {len(missing)}")
            path, offset = places[piece]
            with path.open("rb") as file:
                file.seek(offset)
                api.call("PUT", f"pieces/{piece}", data=file.read(_PIECE_BYTES))
    raise ActorGeoError("The cluster keeps losing the job's files. Check that all its seeds have one store.")
