"""A small project to archive, and a stand-in for Zenodo on the loopback address."""

import hashlib
import json
import re
import shutil
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
import yaml

ROOT = Path(__file__).parents[2]
TOKEN = "stand-in-token-0123"


@pytest.fixture
def project(tmp_path, monkeypatch):
    root = tmp_path / "my project"
    files = {
        "Snakefile": "rule all:\n",
        ".ci/run": "#!/bin/sh\n",
        "workflow/pins.txt": "numpy==2\n",
        "data/claims.csv": "id\n",
        "data/snapshot/run.csv": "energy\n-1\n",
        "figures/fig01.png": "picture",
        "notebooks/one.py": "",
        "docs/reproduction.md": "# Page\n\n## Data\n\nenergy: <H>\n\n## Other\n\nunrelated\n",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    shutil.copy(ROOT / ".gitignore", root)
    # The real file, but for what a depositor changes.
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    citation |= {"version": "1.0.0", "authors": [{"name": "The mtbl developers"}]}
    (root / "CITATION.cff").write_text(yaml.safe_dump(citation))
    monkeypatch.chdir(root)
    return root


class StandIn(HTTPServer):
    """The deposit API as its documentation and the server's source describe it."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = self.bucket_url = f"http://127.0.0.1:{self.server_port}"
        self.records = {}
        self.log = []
        self.agents = set()
        self.block_page = None
        self.faults = []
        self.newversion_returns_old = False
        self.corrupt_uploads = 0
        self.listing_lag = 0
        self.hidden_for = 0

    def fail(self, request, status, carried_out=False, times=1):
        """Answer the next matching "METHOD path" with this status; None drops the connection."""
        self.faults += [(request, status, carried_out)] * times

    def count(self, request):
        return sum(bool(re.fullmatch(request, line)) for line in self.log)

    def add(self, metadata, concept=None, files=()):
        number = max(self.records, default=0) + 1
        self.records[number] = {
            "concept": concept or number,
            "metadata": metadata,
            "files": dict(files),
            "submitted": False,
        }
        self.hidden_for = self.listing_lag
        return number

    def view(self, number, draft=None):
        record = self.records[number]
        view = {
            "id": number,
            "conceptrecid": str(record["concept"]),
            "metadata": record["metadata"],
            "submitted": record["submitted"],
            "links": {
                "bucket": f"{self.bucket_url}/api/files/{number}",
                "latest_draft": f"{self.url}/api/deposit/depositions/{draft or number}",
            },
        }
        if record["submitted"]:
            view["doi"] = f"10.5072/zenodo.{number}"
        if record["files"]:
            view["files"] = [
                {"filename": name, "checksum": hashlib.md5(content).hexdigest()}
                for name, content in record["files"].items()
            ]
        return view

    def listing(self, query):
        numbers = list(self.records)[: -1 if self.hidden_for else None]
        self.hidden_for = max(0, self.hidden_for - 1)
        size, page = int(query["size"][0]), int(query["page"][0])
        return [self.view(number) for number in numbers[(page - 1) * size : page * size]]

    def act(self, method, url, body):
        parts = url.path.removeprefix("/api/").removeprefix("deposit/").split("/")
        if parts == ["depositions"]:
            if method == "GET":
                return 200, self.listing(parse_qs(url.query))
            return 201, self.view(self.add(json.loads(body)["metadata"]))
        number = int(parts[1])
        if number not in self.records:
            return 404, {"message": "PID does not exist.", "status": 404}
        record = self.records[number]
        if method == "GET":
            return 200, self.view(number)
        if parts[-1] == "newversion" and record["submitted"]:
            draft = self.add(record["metadata"], record["concept"], record["files"])
            return 201, self.view(number if self.newversion_returns_old else draft, draft)
        if record["submitted"] or parts[-1] == "newversion":
            return 403, {"message": "Permission denied.", "status": 403}
        if parts[-1] == "publish":
            record["submitted"] = True
            return 202, self.view(number)
        if parts[0] == "depositions":
            record["metadata"] = json.loads(body)["metadata"]
            return 200, self.view(number)
        name = unquote(parts[2])
        if method == "DELETE":
            return (204, None) if record["files"].pop(name, None) else (404, {"message": "Gone."})
        if self.corrupt_uploads:
            self.corrupt_uploads -= 1
            body = body[:-1]
        record["files"][name] = body
        return 201, {"key": name, "checksum": f"md5:{hashlib.md5(body).hexdigest()}"}


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        server, url = self.server, urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        line = f"{self.command} {self.path}"
        server.log.append(line)
        server.agents.add(self.headers.get("User-Agent"))
        if server.block_page:
            self.send_response(403)
            self.end_headers()
            self.wfile.write(server.block_page.encode())
            return
        given = self.headers.get("Authorization")
        fault = next((f for f in server.faults if re.fullmatch(f[0], line)), None)
        if given != f"Bearer {TOKEN}":
            status, answer = 401, {"message": f"Not accepted: {given}", "status": 401}
        elif fault:
            server.faults.remove(fault)
            _, status, carried_out = fault
            if carried_out:
                server.act(self.command, url, body)
            answer = {"message": "Invalid.", "errors": [{"field": "orcid"}]}
        else:
            status, answer = server.act(self.command, url, body)
        if status is None:
            return
        self.send_response(status)
        if status == 429:
            self.send_header("Retry-After", "17")
        self.end_headers()
        if status < 500 and status != 204:
            self.wfile.write(json.dumps(answer).encode())

    do_GET = do_POST = do_PUT = do_DELETE = answer

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def only_the_stand_ins(monkeypatch):
    """Fail before any name is looked up, or any port is tried, that a test did not open."""
    opened, resolve = set(), socket.getaddrinfo

    def guarded(host, port, *args, **kwargs):
        if (host, port) not in opened:
            pytest.fail(f"tried to reach {host}:{port}")
        return resolve(host, port, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("ZENODO_TOKEN", TOKEN)
    return opened


@pytest.fixture
def start_server(only_the_stand_ins):
    servers = []

    def start():
        servers.append(server := StandIn())
        only_the_stand_ins.add(server.server_address)
        threading.Thread(target=server.serve_forever, args=(0.002,), daemon=True).start()
        return server

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()
