"""Who may speak to the console: only its own page, with the token or a pairing."""

import ipaddress
import secrets
import socket
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from winder.views.console.memory import PAIRED_S, Memory

LOOPBACK = "127.0.0.1"
MAX_BODY_BYTES = 10_000
_PAGES = ("/", "/edit")

# No capitals or look-alikes, since it may be typed on a tablet; 20 of these are 99 bits.
_TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_RESPONSE_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def _new_token() -> str:
    return "".join(secrets.choice(_TOKEN_LETTERS) for _ in range(20))


@dataclass(frozen=True)
class Access:
    """The address that the console listens on, and the token that it asks for."""

    address: str
    port: int
    token: str = field(default_factory=_new_token, repr=False)

    @property
    def on_network(self) -> bool:
        return not ipaddress.ip_address(self.address).is_loopback

    @property
    def on_every_address(self) -> bool:
        return ipaddress.ip_address(self.address).is_unspecified

    def url(self, host: str | None = None, path: str = "/", **query: str) -> str:
        host = host or (LOOPBACK if self.on_every_address else self.address)
        return f"http://{host}:{self.port}{path}?{urlencode(query | {'token': self.token})}"

    def is_own_host(self, header: str) -> bool:
        """A foreign name in Host is another site that has pointed its name at this computer."""
        name, _, port = header.lower().partition(":")
        if (port or "80") != str(self.port):
            return False
        if name in (self.address, "localhost"):
            return True
        computer = socket.gethostname().lower()
        if self.on_network and name in (computer, f"{computer}.local"):
            return True
        return self.on_every_address and _is_address(name)


class Guard:
    """Refuses a request before any route sees it.

    With a `memory`, a browser that opens the page with the token is paired by a cookie, and needs
    no token from then on, even for a later console. `body_limits` replaces MAX_BODY_BYTES for the
    paths that start with one of its keys; the first that fits counts.
    """

    def __init__(
        self,
        app: ASGIApp,
        access: Access,
        memory: Memory | None = None,
        body_limits: Mapping[str, int] | None = None,
    ) -> None:
        self._body_limits = body_limits or {}
        self._memory = memory
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS | pairing)
            await send(message)

        if scope["type"] != "http":
            return
        request = HTTPConnection(scope)
        refusal = self._refusal(request)
        pairing = {} if refusal or scope["path"] not in _PAGES else self._pairing(request)
        await (refusal or self._app)(scope, receive, send_guarded)

    def _is_paired(self, request: HTTPConnection) -> bool:
        memory = self._memory
        return memory is not None and memory.is_paired(request.cookies.get(memory.cookie_name, ""))

    def _pairing(self, request: HTTPConnection) -> dict[str, str]:
        if self._memory is None or self._is_paired(request):
            return {}
        cookie = f"{self._memory.cookie_name}={self._memory.pair(self._access.port)}"
        return {"Set-Cookie": f"{cookie}; Max-Age={PAIRED_S}; Path=/; HttpOnly; SameSite=Strict"}

    def _refusal(self, request: HTTPConnection) -> PlainTextResponse | None:
        headers = request.headers
        host = headers.get("host", "")
        if not self._access.is_own_host(host):
            return PlainTextResponse("This is not the console's address.", 403)
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("Only the console's own page may use it.", 403)
        bearer = headers.get("authorization", "").removeprefix("Bearer ")
        given = bearer or request.query_params.get("token", "")
        has_token = secrets.compare_digest(given.encode(), self._access.token.encode())
        if not (has_token or self._is_paired(request)):
            message = "Open the whole address that `winder console` printed, with its token."
            return PlainTextResponse(message, 401, {"WWW-Authenticate": "Bearer"})
        path, limits = request.scope["path"], self._body_limits.items()
        most_bytes = next(
            (most for start, most in limits if path.startswith(start)), MAX_BODY_BYTES
        )
        if "transfer-encoding" in headers or int(headers.get("content-length", 0)) > most_bytes:
            return PlainTextResponse("The request is too large.", 413)
        return None


def _is_address(name: str) -> bool:
    try:
        ipaddress.IPv4Address(name)
    except ValueError:
        return False
    return True
