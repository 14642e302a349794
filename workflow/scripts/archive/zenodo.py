"""Requests to Zenodo's deposit API, retried without doing anything twice."""

import html
import itertools
import re
from collections.abc import Callable
from time import sleep
from typing import Any
from urllib.parse import urlsplit

import requests

from mtbl import __version__
from mtbl.errors import InputError

Record = dict[str, Any]

LOOPBACK = ("127.0.0.1", "::1", "localhost")
# Seconds between attempts; together they outlast the rate limit's one-minute window.
_PAUSES = (1, 2, 4, 8, 16, 32, 64)
# Seconds between looks for what a lost answer left behind; Zenodo's listing lags its records.
_LOOKS = (1, 3, 6)
_LONGEST_PAUSE = 600
_TIMEOUT = (30, 300)
_PAGE = 100
# Zenodo asks clients to name themselves, and throttles the default name of requests.
_USER_AGENT = f"mtbl/{__version__} (deposit uploader)"


class ZenodoError(Exception):
    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Zenodo:
    def __init__(self, server: str, token: str) -> None:
        if not re.fullmatch(r"https?://[\w.:\[\]-]+(/api)?/?", server):
            raise InputError("--server takes https://HOST alone, with no user, path or query")
        address = urlsplit(server.lower())
        local = address.hostname in LOOPBACK
        if address.scheme != "https" and not local:
            raise InputError("--server must use https, or the token would travel in the clear")
        # Checked here, because requests would quote a bad header in its error.
        if not re.fullmatch(r"[!-~]+", token):
            raise InputError("set ZENODO_TOKEN to a personal access token, with no spaces in it")
        self.origin = f"{address.scheme}://{address.netloc}"
        self.depositions = f"{self.origin}/api/deposit/depositions"
        self._token = token
        self._session = requests.Session()
        self._session.headers["User-Agent"] = _USER_AGENT
        self._session.trust_env = not local  # Proxies are for other machines.
        self._session.auth = self._authorise  # As auth, so that no ~/.netrc replaces it.

    def get(self, record_id: int) -> Record:
        return self.request("GET", f"{self.depositions}/{record_id}")

    def records(self) -> list[Record]:
        """The depositions of the token's owner, drafts included."""
        found: dict[int, Record] = {}
        for page in itertools.count(1):
            listed = self.request("GET", f"{self.depositions}?size={_PAGE}&page={page}")
            found |= {record["id"]: record for record in listed}
            if len(found) < page * _PAGE:
                break
        return list(found.values())

    def request(
        self, method: str, url: str, outcome: Callable[[], Any] | None = None, **body: Any
    ) -> Any:
        """The JSON answer, after retries on 429, 5xx and broken connections.

        A request that failed in the last two ways may still have been carried out. If it must not
        happen twice, `outcome` looks for its result, and returns None when there is none.
        """
        if not url.startswith(f"{self.origin}/"):
            raise ZenodoError(f"the server gave a link outside {self.origin}; it was not followed")
        action = f"{method} {urlsplit(url).path}"
        for pause in (*_PAUSES, None):
            response = self._send(method, url, body)
            if response is not None and response.status_code < 500 and response.status_code != 429:
                return self._answer(action, response)
            trouble = "no answer" if response is None else f"status {response.status_code}"
            if outcome and (response is None or response.status_code >= 500):
                for wait in _LOOKS:
                    sleep(wait)
                    if (result := outcome()) is not None:
                        return result
            if pause is not None:
                asked = "" if response is None else response.headers.get("Retry-After", "")
                wait = min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause
                print(f"{action}: {trouble}; trying again in {wait} s")
                sleep(wait)
        raise ZenodoError(f"{action}: still {trouble}; run the same command later to resume")

    def _authorise(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._token}"
        return request

    def _send(self, method: str, url: str, body: dict[str, Any]) -> requests.Response | None:
        try:
            return self._session.request(
                method, url, timeout=_TIMEOUT, allow_redirects=False, **body
            )
        except (requests.exceptions.SSLError, requests.exceptions.InvalidURL) as error:
            raise ZenodoError(f"cannot connect to {self.origin}: {error}") from None
        except requests.RequestException:
            return None

    def _answer(self, action: str, response: requests.Response) -> Any:
        if response.status_code == 204:
            return None
        try:
            answer = response.json()
        except ValueError:
            answer = None
        if response.status_code < 300 and answer is not None:
            return answer
        if isinstance(answer, dict):
            reason = " ".join(str(answer[key]) for key in ("message", "errors") if key in answer)
            if response.status_code in (401, 403):
                reason += " (is ZENODO_TOKEN of this server, with the scopes needed?)"
        elif response.status_code == 403:
            reason = (
                "the request was blocked before it reached Zenodo's API, as happens to networks "
                "with heavy traffic. Try again later, or send Zenodo's support what the page "
                f"says: {_page_text(response.text.replace(self._token, '[token]'))!r}"
            )
        else:
            reason = "not an answer of Zenodo's API; check --server"
        message = f"{action}: status {response.status_code}: {reason}"
        raise ZenodoError(message.replace(self._token, "[token]"), response.status_code)


def _page_text(page: str) -> str:
    words = re.sub(r"<(script|style)\b.*?</\1>|<[^<>]*>", " ", page[:20_000], flags=re.S | re.I)
    return " ".join(html.unescape(words).split())[:500]
