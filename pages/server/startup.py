"""What the web server does as it starts: it warms up, and opens a browser."""

import gc
import importlib
import os
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    # The matrices are small. More threads would only spin while NumPy and SciPy load.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    threading.Thread(target=_warm_up, daemon=True).start()
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(_address(),), daemon=True).start()
    yield


def _warm_up() -> None:
    """Load the engine and plan the first view while the browser is still fetching the page."""
    # The browser asks for a hundred files, and each would wait for this thread several times.
    usual_turn = sys.getswitchinterval()
    sys.setswitchinterval(usual_turn / 20)
    # Modules live for ever, so searching them for garbage is wasted, now and later.
    gc.disable()
    try:
        importlib.import_module("pages.frame").warm_up()
    finally:
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(usual_turn)


def _address() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    host = "localhost" if host in (None, "0.0.0.0", "::") else host
    return f"{scheme}://{host}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
