"""`dashboard` is a new visitor of a server that all tests share. `visit()` makes more of them."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, Dashboard, Server, chromium, find_browser

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        if os.environ.get("CI"):
            pytest.fail("CI must run the browser tests, but Chromium is not on the PATH")
        pytest.skip("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    visitors = []

    def new_visitor(server=server, **options):
        visitors.append(Dashboard(browser, server, **options))
        return visitors[-1]

    yield new_visitor
    for visitor in visitors:
        visitor.context.close()


@pytest.fixture
def dashboard(visit):
    return visit()


@pytest.fixture
def page(dashboard):
    """Playwright's own page, for what `Dashboard` has no move for."""
    return dashboard.page
