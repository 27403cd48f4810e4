"""The dashboard's server: `streamlit run app.py`."""

from pathlib import Path

import streamlit as st

from pages.server import preload, startup
from pages.shared import visitor

app = st.App(
    Path(__file__).resolve().parent / "pages" / "server" / "view.py",
    lifespan=startup.lifespan,
    middleware=[*visitor.MIDDLEWARE, *preload.MIDDLEWARE],
)
