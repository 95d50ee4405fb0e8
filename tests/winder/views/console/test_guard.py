"""Only the console's own page may use it."""

import socket
from collections import defaultdict

import httpx
import pytest

from winder.views.console.app import build_app
from winder.views.console.guard import Access


def test_every_route_needs_the_token(server, remote):
    paths = build_app(server.desk, server.access, server.studio).openapi()["paths"]
    routes = [
        (method, path.format_map(defaultdict(lambda: "home")))
        for path, methods in paths.items()
        for method in methods
    ]
    assert {("get", "/api/state"), ("post", "/api/edit/save")} < set(routes)
    token = server.access.token
    del remote.headers["Authorization"]
    for method, path in [*routes, ("GET", "/docs")]:
        for given in ({}, {"token": token[:-1]}, {"token": "ü"}):
            answer = remote.request(method, path, params=given, json={"folder": "cage"})
            assert answer.status_code == 401
            assert token not in answer.text
    assert server.desk.job is None
    assert remote.get(server.access.url()).status_code == 200


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Origin", "http://other.example"),
        ("Origin", "null"),
        ("Origin", "http://127.0.0.1:1"),
        ("Host", "other.example:{port}"),
        ("Host", "127.0.0.1.other.example:{port}"),
        ("Host", "127.0.0.1"),
    ],
)
def test_a_foreign_origin_or_host_is_refused_even_with_the_token(server, remote, header, value):
    headers = {header: value.format(port=server.access.port)}
    assert remote.post("/api/open", json={"folder": "cage"}, headers=headers).status_code == 403
    assert remote.get("/api/state", headers=headers).status_code == 403
    assert server.desk.job is None
    own = {"Origin": str(remote.base_url).rstrip("/")}
    assert remote.get("/api/state", headers=own).status_code == httpx.codes.OK


def test_the_page_cannot_be_framed_or_cached_and_a_huge_request_is_refused(remote):
    headers = remote.get("/").headers
    assert headers["Content-Security-Policy"] == "frame-ancestors 'none'"
    assert headers["Cache-Control"] == "no-store"
    assert remote.ask("open", folder="x" * 20_000).status_code == 413


def test_it_listens_on_loopback_with_a_new_token_each_time(server):
    assert server.access.address == "127.0.0.1"
    assert server.access.token != Access("127.0.0.1", server.access.port).token


def test_on_the_network_it_answers_to_addresses_and_its_own_name_only():
    hosts = ["localhost:80", "192.0.2.7", "192.0.2.8", socket.gethostname(), "other.example"]

    def accepted(address):
        return [host for host in hosts if Access(address, 80).is_own_host(host)]

    assert accepted("0.0.0.0") == hosts[:4]
    assert accepted("192.0.2.7") == [*hosts[:2], hosts[3]]
    assert not {"192.0.2.7", "other.example"} & set(accepted("127.0.0.1"))
