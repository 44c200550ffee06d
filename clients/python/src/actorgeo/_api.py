"""Requests to a seed's HTTP API."""

import os
import time
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests

from ._errors import ActorGeoError, InputError

T = TypeVar("T")

_PATIENCE_SECONDS = 600


class _SeedAway(Exception):
    """The seed, or its store, did not answer; it may later."""


class Api:
    def __init__(self, url: str, token: str | None, say: Callable[[str], None]) -> None:
        self._url = url.rstrip("/")
        self._say = say
        self._has_answered = False
        self._verify = os.environ.get("ACTORGEO_CA") or True
        self.session = requests.Session()
        self.session.trust_env = urlsplit(url).hostname not in ("localhost", "127.0.0.1", "::1")

        def sign(request: Any) -> Any:
            request.headers["Authorization"] = f"Bearer {token}"
            return request

        # As a plain header, the token would give way to an entry of .netrc.
        self.session.auth = sign if token else None

    def call(self, method: str, route: str, **options: Any) -> Any:
        """The answer's JSON, if it has any."""

        def attempt() -> Any:
            response = self.send(method, route, **options)
            return response.json() if response.content else None

        return self.persist(attempt)

    def send(self, method: str, route: str, timeout: float = 900, **options: Any) -> Any:
        url = f"{self._url}/api/v1/{route}"
        response = self.session.request(
            method, url, timeout=(10, timeout), allow_redirects=False, verify=self._verify, **options
        )
        status = response.status_code
        if status < 300:
            self._has_answered = True
            return response

        if response.headers.get("Content-Type", "").startswith("application/problem+json"):
            message = response.json()["detail"]
        elif status == 413:
            message = "A proxy before the seed refuses a large request. Let it take 32 MB."
        else:
            message = f"{self._url} answered {status}. Check that it is a seed's API."
        if status >= 500 and status != 507:
            raise _SeedAway(message)
        raise (InputError if status in (400, 413, 422) else ActorGeoError)(message)

    def persist(self, attempt: Callable[[], T]) -> T:
        """Waits for a seed that has gone. One that has never answered is more likely a mistyped address."""
        lost = None
        while True:
            try:
                return attempt()
            except (requests.RequestException, _SeedAway) as fault:
                if not self._has_answered or (lost is not None and time.monotonic() - lost > _PATIENCE_SECONDS):
                    raise ActorGeoError(f"{self._url} cannot be reached: {fault}") from None
                if lost is None:
                    lost = time.monotonic()
                    self._say("The cluster does not answer. Trying again.")
                time.sleep(0.5)
