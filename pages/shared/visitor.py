"""Telling visitors apart, so that each finds their own saved work and nobody else's."""

import re
import secrets

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_COOKIE = "steadywheel_visitor"
_COOKIE_SECONDS = 400 * 24 * 3600


def visitor() -> str | None:
    """Whose work this is: a signed-in user's, or else a browser's. It is never part of a URL."""
    if email := st.user.get("email"):
        return f"user {email}"
    token = _valid(st.context.cookies.get(_COOKIE))
    return token and f"browser {token}"


def _valid(token: object) -> str | None:
    return token if isinstance(token, str) and re.fullmatch(r"[0-9a-f]{64}", token) else None


def _with_visitor_cookie(app: ASGIApp) -> ASGIApp:
    """Give each browser a random token with its first page, and renew it with each later one."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("content-type", "").startswith("text/html"):
                    token = _valid(HTTPConnection(scope).cookies.get(_COOKIE))
                    headers.append(
                        "set-cookie",
                        f"{_COOKIE}={token or secrets.token_hex(32)}; Max-Age={_COOKIE_SECONDS}; "
                        "Path=/; HttpOnly; SameSite=Lax"
                        + ("; Secure" if scope["scheme"] == "https" else ""),
                    )
                    # A copy kept by a proxy would hand one visitor's token to the next.
                    headers["cache-control"] = "no-store"
            await send(message)

        await app(scope, receive, send_with_cookie)

    return serve


MIDDLEWARE = [Middleware(_with_visitor_cookie)]
