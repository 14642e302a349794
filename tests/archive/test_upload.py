import json
import os
import shutil
from pathlib import Path

import pytest

from archive import zenodo
from archive.__main__ import DEPOSIT, main

CREATE = "POST /api/deposit/depositions"
SEND = "PUT /api/files/.*"
NEW_VERSION = "POST .*/newversion"
PUBLISH = "POST .*/publish"


def edit_and_build(old, new):
    citation = Path("CITATION.cff")
    citation.write_text(citation.read_text().replace(old, new))
    assert main(["build"]) == 0


def deposit():
    return {path.name: path.read_bytes() for path in DEPOSIT.iterdir()}


def upload(server, *flags):
    return main(["upload", "--server", server.url, *flags])


def forget():
    Path("out/zenodo-records.json").unlink()


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    monkeypatch.setattr(zenodo, "sleep", (pauses := []).append)
    return pauses


@pytest.fixture
def server(project, start_server):
    edit_and_build("name: The mtbl developers", "{family-names: Family, given-names: Given}")
    return start_server()


def test_a_draft_gets_the_deposit_and_is_not_published(server):
    assert upload(server) == 0
    (record,) = server.records.values()
    assert record["files"] == deposit()
    assert record["metadata"] == json.loads(deposit()["zenodo.json"])
    assert record["metadata"]["creators"] == [{"name": "Family, Given"}]
    assert not record["submitted"]


def test_an_update_sends_what_changed_and_removes_what_is_gone(server):
    upload(server)
    edit_and_build("version: 1.0.0", "version: 1.1.0")
    server.fail("DELETE .*", 502, carried_out=True)
    assert upload(server) == 0
    assert [record["files"] for record in server.records.values()] == [deposit()]
    assert "mtbl-1.0.0.zip" not in deposit()
    assert server.count("PUT .*/DATA_DICTIONARY.md") == 1


@pytest.mark.parametrize("from_another_clone", [False, True])
def test_a_broken_off_upload_resumes(server, from_another_clone):
    for _ in range(120):  # More than a page of the listing.
        server.add({"title": "other work"})
    server.fail("PUT .*zip", 503, times=8)
    assert upload(server) == 1
    if from_another_clone:
        forget()
    else:
        server.hidden_for = 10
    assert upload(server) == 0
    assert server.count(CREATE) == server.count("PUT .*/SHA256SUMS") == 1
    assert server.records[121]["files"] == deposit()


@pytest.mark.parametrize("request_line", [CREATE, SEND, "GET .*", "PUT .*/1", PUBLISH])
@pytest.mark.parametrize(
    ("status", "carried_out"), [(429, False), (500, False), (504, True), (None, True)]
)
def test_failures_are_retried_and_leave_one_record(server, request_line, status, carried_out):
    server.listing_lag = 2
    server.fail(request_line, status, carried_out)
    assert upload(server, "--publish") == 0
    assert not server.faults
    assert [(r["files"], r["submitted"]) for r in server.records.values()] == [(deposit(), True)]


def test_the_pause_that_the_server_asks_for_is_kept(server, pauses):
    server.fail(SEND, 429, times=2)
    assert upload(server) == 0
    assert pauses == [17, 17]


@pytest.mark.parametrize("returns_old", [False, True])
@pytest.mark.parametrize("answer_lost", [False, True])
def test_a_new_version_follows_a_published_record_once(server, returns_old, answer_lost, capsys):
    server.newversion_returns_old = returns_old
    upload(server, "--publish")
    first = deposit()
    edit_and_build("version: 1.0.0", "version: 1.1.0")
    assert upload(server) == 2
    assert "--new-version" in capsys.readouterr().err
    server.fail(NEW_VERSION, 504, carried_out=True, times=int(answer_lost))
    for flags in [(), ("--publish",), ("--publish",)]:
        assert upload(server, "--record", "1", "--new-version", *flags) == 0
    assert [record["files"] for record in server.records.values()] == [first, deposit()]
    assert server.records[2]["metadata"]["version"] == "1.1.0"
    assert server.count(PUBLISH) == 2


@pytest.mark.parametrize(("corrupted", "status"), [(2, 0), (3, 1)])
def test_a_wrong_checksum_is_sent_again_and_never_published(server, corrupted, status):
    server.corrupt_uploads = corrupted
    assert upload(server, "--publish") == status
    record = server.records[1]
    assert record["submitted"] == (record["files"] == deposit()) == (status == 0)


def test_a_discarded_draft_is_made_anew(server):
    upload(server)
    server.records.clear()
    assert upload(server) == 0
    assert server.records[1]["files"] == deposit()


def test_two_records_of_the_same_title_need_a_choice(server, capsys):
    for _ in range(2):
        server.add(json.loads(deposit()["zenodo.json"]))
    assert upload(server) == 2
    assert "--record" in capsys.readouterr().err
    assert upload(server, "--record", "1") == 0
    assert [record["files"] for record in server.records.values()] == [deposit(), {}]


def test_a_refusal_is_reported_and_not_retried(server, capsys):
    server.fail(CREATE, 400)
    assert upload(server) == 1
    assert "orcid" in capsys.readouterr().err
    assert server.count(CREATE) == 1


@pytest.mark.parametrize(("suffix", "status"), [("", 0), ("-wrong", 1), ("\nbroken", 2)])
def test_the_token_reaches_no_output_url_or_file(server, monkeypatch, capsys, suffix, status):
    token = os.environ["ZENODO_TOKEN"]
    monkeypatch.setenv("ZENODO_TOKEN", token + suffix)
    server.fail(SEND, 500)
    assert upload(server) == status
    written = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert token not in str([capsys.readouterr(), server.log, written])


def test_the_client_names_itself(server):
    assert upload(server) == 0
    (agent,) = server.agents
    assert agent.startswith("mtbl/")


def test_only_the_api_s_own_refusal_is_blamed_on_the_token(server, capsys):
    server.fail(CREATE, 403)
    assert upload(server) == 1
    assert "ZENODO_TOKEN" in capsys.readouterr().err
    server.block_page = "<html><style>p {}</style><p>Unusual traffic.</p>\n<code>3e9c</code></html>"
    assert upload(server) == 1
    message = capsys.readouterr().err
    assert "blocked" in message
    assert "'Unusual traffic. 3e9c'" in message
    assert "token" not in message.lower()


def test_a_link_to_another_server_is_not_followed(server, start_server):
    other = start_server()
    server.bucket_url = other.url
    assert upload(server) == 1
    assert other.log == []


def test_plain_http_is_only_for_the_loopback_address(server, monkeypatch):
    monkeypatch.setattr(zenodo, "LOOPBACK", ())
    assert upload(server) == 2
    assert server.log == []


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda: os.environ.pop("ZENODO_TOKEN"), "ZENODO_TOKEN"),
        (lambda: shutil.rmtree(DEPOSIT), "make archive"),
        (lambda: (DEPOSIT / "DATA_DICTIONARY.md").write_text("?"), "has changed"),
        (
            lambda: edit_and_build(
                "{family-names: Family, given-names: Given}", "name: The mtbl developers"
            ),
            "no creators",
        ),
        (
            lambda: edit_and_build("Given}", "Given}\n- name: the MTBL developers"),
            "'the MTBL developers' is a placeholder",
        ),
        (lambda: edit_and_build("Given}", "YOUR GIVEN NAMES}"), "is a placeholder"),
    ],
)
def test_what_is_wrong_here_is_said_before_any_request(server, spoil, cause, capsys):
    spoil()
    assert upload(server) == 2
    assert cause in capsys.readouterr().err
    assert server.log == []


def test_there_is_no_default_server_and_no_short_flag_to_publish(server):
    for words in [[], ["--server", server.url, "--pub"]]:
        with pytest.raises(SystemExit):
            main(["upload", *words])
    assert server.log == []
