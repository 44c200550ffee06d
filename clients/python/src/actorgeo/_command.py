"""Runs a job with the actorgeo command."""

import functools
import json
import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ._errors import ActorGeoError, InputError
from ._job import Job

_BAD_INPUT = 2


def run_command(job: Job, out: Path, threads: int | None, say: Callable[[str], None]) -> None:
    command = shutil.which("actorgeo")
    if command is None:
        raise ActorGeoError("The actorgeo command is not on the PATH. Install it, or give a cluster's URL as cluster.")
    _anchor_paths(job.keys, (), job, command)
    path = job.folder / job.name
    path.write_text(job.text(), encoding="utf-8")

    arguments = [command, "run", str(path), "--out", str(out)] + ([] if threads is None else [f"--threads={threads}"])
    failure: list[str] = []
    with subprocess.Popen(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stderr is not None
        try:
            for line in process.stderr:
                if failure or line.startswith("error: "):
                    failure.append(line)
                elif not line.startswith("warning: "):
                    say(line.rstrip("\n"))
        except BaseException:
            _stop(process)
            raise

    if process.returncode != 0:
        message = "".join(failure).removeprefix("error: ").strip()
        fault = InputError if process.returncode == _BAD_INPUT else ActorGeoError
        raise fault(message or f"The actorgeo command ended with status {process.returncode}.")


def _stop(process: "subprocess.Popen[str]") -> None:
    process.terminate()
    try:
        process.wait(5)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _anchor_paths(node: Any, key: tuple[str | int, ...], job: Job, command: str) -> None:
    """Makes the user's paths absolute, since the command would look for them beside the job file."""
    for name, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, (dict, list)):
            _anchor_paths(value, (*key, name), job, command)
        elif isinstance(value, str) and value and value not in job.written and not os.path.isabs(value):
            if (*key, name) == ("window",) and value.isalpha():
                # A word such as "hull" is no path, even if a file has that name.
                continue
            path = os.path.expanduser(value)
            if name == "reuse" or (os.path.isfile(path) and _takes_file(command, job.keys["kind"], (*key, name))):
                node[name] = os.path.join(os.getcwd(), path)


def _takes_file(command: str, kind: str, key: tuple[str | int, ...]) -> bool:
    """In the schema a path is a string and nothing else: other text may be a number too, or has a list of choices."""
    schema = _schema(command)

    def forms(node: Any) -> Iterator[Any]:
        if isinstance(node, dict):
            yield node
            if "$ref" in node:
                yield from forms(schema["definitions"][node["$ref"].rpartition("/")[2]])
            for other in node.get("anyOf", []) + node.get("allOf", []):
                yield from forms(other)

    nodes = [rule["then"] for rule in schema["allOf"] if rule["if"]["properties"]["kind"]["const"] == kind]
    for name in key:
        otherwise = "items" if isinstance(name, int) else "additionalProperties"
        nodes = [form.get("properties", {}).get(name, form.get(otherwise)) for node in nodes for form in forms(node)]
    leaves = [form for node in nodes for form in forms(node)]
    return any(form.get("type") == "string" and not {"enum", "const", "anyOf"} & form.keys() for form in leaves)


@functools.cache
def _schema(command: str) -> Any:
    done = subprocess.run([command, "schema"], capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise ActorGeoError(f"The actorgeo command does not run: {done.stderr.strip()}")
    return json.loads(done.stdout)
