"""Has the browser load the chart library at once, while the server is still getting ready.

Streamlit fetches it only when the first chart arrives, and its 5 MB then take a second or more.
If a later Streamlit names the file otherwise, pages are served unchanged, and only open slower.
"""

from pathlib import Path

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_SCRIPTS = Path(st.__file__).parent / "static" / "static" / "js"


def _with_chart_library(app: ASGIApp) -> ASGIApp:
    library = next(_SCRIPTS.glob("PlotlyChart.*.js"), None)
    if library is None:
        return app
    tag = f'<script type="module">import("./static/js/{library.name}")</script>'.encode()

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        is_page = False

        async def send_with_tag(message: Message) -> None:
            nonlocal is_page
            if message["type"] == "http.response.start":
                is_page = message["status"] == 200 and _is_plain_page(Headers(scope=message))
                if is_page:
                    del MutableHeaders(scope=message)["content-length"]
            elif is_page and "body" in message:
                message["body"] = message["body"].replace(b"</head>", tag + b"</head>", 1)
            await send(message)

        await app(scope, receive, send_with_tag)

    return serve


def _is_plain_page(headers: Headers) -> bool:
    """An HTML report that is being downloaded is no page of the dashboard."""
    is_html = headers.get("content-type", "").startswith("text/html")
    return is_html and "content-encoding" not in headers and "content-disposition" not in headers


MIDDLEWARE = [Middleware(_with_chart_library)]
