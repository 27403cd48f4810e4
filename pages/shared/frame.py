"""The frame around every page: navigation, the sliders and notices."""

import importlib
import threading
from functools import partial
from types import ModuleType
from typing import NamedTuple

import streamlit as st
from threadpoolctl import threadpool_limits

from engine.errors import InputError
from engine.files.examples import example
from engine.reports.charts.style import base_figure

from . import controls, plans, session, widgets


class _Entry(NamedTuple):
    """`module` has a `show()`. Its last name is the page's address, with hyphens."""

    module: str
    title: str
    icon: str


_GROUPS = {
    "Plan": (
        _Entry("plan.what_if", "What-if", "tune"),
        _Entry("plan.curves", "Curves", "show_chart"),
        _Entry("plan.before_after", "Before and after", "waterfall_chart"),
        _Entry("plan.targets", "Item targets", "inventory_2"),
        _Entry("plan.next_cycle", "Next cycle", "view_timeline"),
        _Entry("plan.plant", "Plant", "factory"),
    ),
    "Decide": (
        _Entry("decide.scenarios", "Scenarios", "bookmarks"),
        _Entry("decide.compare", "Compare", "compare_arrows"),
        _Entry("decide.trade_offs", "Trade-offs", "balance"),
        _Entry("decide.design", "Design", "donut_large"),
    ),
    "Share": (
        _Entry("share.present", "Present", "slideshow"),
        _Entry("share.export", "Export", "download"),
    ),
    "Trust": (
        _Entry("trust.check", "Check", "fact_check"),
        _Entry("trust.backtest", "Backtest", "history"),
        _Entry("trust.paper", "Paper", "article"),
        _Entry("trust.how_it_works", "How it works", "help"),
    ),
    "Data": (_Entry("data.your_line", "Your line", "upload_file"),),
}
_HOME, _PLANT, _PRESENT = "plan.what_if", "plan.plant", "present"
_IMPORTING = threading.Lock()

# Streamlit's own spacing would push the last sliders and the charts off a laptop's screen. Its
# own table download is hidden, because a spreadsheet would run an item called =SUM(A1) in it.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem 2.2rem 3rem; }
[data-testid="stSidebarHeader"] { height: 2rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] { padding-bottom: 1rem; }
[data-testid="stSidebar"] [data-testid="stVerticalBlock"] { gap: 0.8rem; }
.st-key-notices > :first-child, :has(> .st-key-notices > :only-child) { display: none; }
[data-testid="stCaptionContainer"] { opacity: 0.8; }
[data-testid="stSlider"] [data-testid="stWidgetLabel"] { margin-bottom: 0.5rem; }
[data-testid="stTable"] :is(th, td) { padding-left: 0.5rem !important; }
[data-testid="stTable"] thead th { font-weight: 600; color: inherit; }
[data-testid="stElementToolbarButton"]:has([aria-label="Download as CSV"]) { display: none; }
</style>"""
# Streamlit adds a history entry for each change of the URL's parameters, so Back would have to
# step through every slider move, and could never leave a page.
_ONE_HISTORY_ENTRY_A_PAGE = """<script>
history.pushState = (state, title, url) => History.prototype[
  new URL(url, location).pathname === location.pathname ? "replaceState" : "pushState"
].call(history, state, title, url);
</script>"""
# Without an icon of our own, the browser would fetch each page's from the internet.
_ICON = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<circle cx="16" cy="16" r="11" fill="none" stroke="#2587D4" stroke-width="8"
 stroke-dasharray="26 3 16 3 10 3 5 3"/></svg>"""

# The matrices are small: more threads only make visitors wait for one another.
threadpool_limits(1, "blas")


def show() -> None:
    st.set_page_config("steadywheel", _ICON, layout="wide", initial_sidebar_state=320)
    st.html(_STYLE)
    work = session.latest()
    hidden = () if len(work.case.line.line_names) > 1 else (_PLANT,)
    pages = {
        group: [_page(entry, entry.module in hidden) for entry in entries]
        for group, entries in _GROUPS.items()
    }
    page = st.navigation(pages, position="top")
    session.write_link()
    # Drawn outside the page, the sliders are the same widgets on every page.
    if page.url_path != _PRESENT:
        with st.sidebar:
            controls.show()
    # One container, notices or none, so that the page below keeps its place and its state.
    with st.container(key="notices"):
        st.html(_ONE_HISTORY_ENTRY_A_PAGE, unsafe_allow_javascript=True)
        for notice in session.take_notices():
            st.warning(widgets.plain(notice), icon=":material/info:")
    try:
        page.run()
    except InputError as error:
        widgets.problems(error)
    now = session.workspace()
    if (now.case, now.current) != (work.case, work.current):
        st.rerun()


def warm_up() -> None:
    """Do the slow first steps of the opening page, without a visitor."""
    _imported(_HOME)
    case = example(session.FIRST_EXAMPLE)
    plans.cached_plan(plans.cached_line(case), case.scenario)
    base_figure("").add_scatter().add_bar().to_json()


def _page(entry: _Entry, hidden: bool) -> st.Page:
    return st.Page(
        partial(_run, entry.module),
        title=entry.title,
        icon=f":material/{entry.icon}:",
        url_path=entry.module.split(".")[-1].replace("_", "-"),
        default=entry.module == _HOME,
        visibility="hidden" if hidden else "visible",
    )


def _run(module: str) -> None:
    _imported(module).show()


def _imported(module: str) -> ModuleType:
    """On first use, so that the launch waits for one page only.

    One at a time, because threads that enter a large library by different doors can deadlock.
    """
    with _IMPORTING:
        return importlib.import_module(f"pages.{module}")
