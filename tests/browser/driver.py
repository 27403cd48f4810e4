"""A real server and a real browser, and the moves that a user makes in them."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, Self

from playwright.sync_api import (
    Browser,
    BrowserContext,
    FilePayload,
    Locator,
    expect,
    sync_playwright,
)
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from engine.files.workspace import workspace_bytes
from engine.workspace.workspace import Workspace

Text = str | re.Pattern[str]
ROOT = Path(__file__).resolve().parents[2]
PATIENCE_MS = 120_000
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# A quick run leaves no trace in the page, so runs are counted from the server's messages. Each is
# a protobuf, whose field 6 is a run's outcome; 2 means that another run follows at once.
_COUNT_RUNS = """
window.finishedRuns = 0;
const outcome = bytes => {
  let at = 0;
  const number = () => {
    let value = 0, scale = 1, byte;
    do { byte = bytes[at++]; value += (byte & 127) * scale; scale *= 128; } while (byte & 128);
    return value;
  };
  while (at < bytes.length) {
    const tag = number(), value = number();
    if (tag >> 3 === 6) return value;
    if ((tag & 7) === 2) at += value;
  }
};
const afterPaint = then => setTimeout(() => requestAnimationFrame(() => setTimeout(then)), 30);
window.WebSocket = class extends WebSocket {
  constructor(...options) {
    super(...options);
    this.addEventListener("message", event => {
      if (![undefined, 2].includes(outcome(new Uint8Array(event.data))))
        afterPaint(() => { window.finishedRuns += 1; });
    });
  }
};
"""
_SETTLED = """runs => window.finishedRuns > runs
  && document.querySelector('[data-test-script-state="notRunning"]')
  && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')
  && [...document.querySelectorAll('[data-testid="stPlotlyChart"]')].every(
       chart => !chart.checkVisibility() || chart.querySelector(".main-svg"))
"""
# What a reader could not read: text that ends in an ellipsis, a page or table that is wider than
# its place, and a chart's labels that leave the chart or lie on one another.
_UNREADABLE = """() => {
  const faults = [], all = (within, selector) =>
    [...within.querySelectorAll(selector)].filter(each => each.checkVisibility());
  const wide = each => each.clientWidth > 1 && each.scrollWidth > each.clientWidth + 2;
  for (const each of all(document, ".stApp *"))
    if (getComputedStyle(each).textOverflow === "ellipsis" && wide(each))
      faults.push(`cut off: ${each.textContent || each.value}`);
  const scrollers = '[data-testid="stMain"], [data-testid="stTable"] > div, .dvn-scroller';
  for (const each of all(document, scrollers))
    if (wide(each)) faults.push(`too wide: ${each.className}`);
  for (const chart of all(document, ".js-plotly-plot")) {
    const frame = chart.getBoundingClientRect();
    const labels = all(chart, "text").filter(each => each.textContent.trim())
      .map(each => ({text: each.textContent, box: each.getBoundingClientRect(),
                     turned: /rotate\\((?!0[,)]|-?90[,)])/.test(each.getAttribute("transform"))}))
      .filter(({box}) => box.width > 0);
    labels.forEach(({text, box, turned}, at) => {
      if (box.left < frame.left - 2 || box.right > frame.right + 2 || box.bottom > frame.bottom + 2)
        faults.push(`outside its chart: ${text}`);
      for (const other of turned ? [] : labels.slice(at + 1).filter(each => !each.turned))
        if (Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left) > 2
            && Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top) > 5)
          faults.push(`overlap: ${text} | ${other.text}`);
    });
  }
  return faults;
}"""


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        # Without a graphics card, Chromium would spend most of its time emulating one.
        flags = [_LOOPBACK_ONLY, "--disable-gpu"]
        browser = playwright.chromium.launch(executable_path=find_browser(), args=flags)
        try:
            yield browser
        finally:
            browser.close()


class Server:
    """`streamlit run app.py` on a free loopback port, with its autosaves and its log in `home`."""

    def __init__(self, home: str | Path, environment: Mapping[str, str] = os.environ) -> None:
        self.home, self.environment = Path(home), environment
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = self.home / "server.log"

    def start(self) -> Self:
        self.home.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
        command += [f"--server.port={self.port}", "--server.headless=true"]
        command += ["--client.showErrorDetails=full"]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command,
                cwd=self.home,
                env={**self.environment, "STEADYWHEEL_HOME": str(self.home)},
                stdout=log,
                stderr=log,
            )
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                DIRECT.open(f"{self.url}/_stcore/health", timeout=5).close()
            except OSError:
                time.sleep(0.05)
            else:
                return self
        self.stop()
        raise RuntimeError(f"The server did not start:\n{self.output}")

    @property
    def output(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace")

    def stop(self) -> None:
        """Without warning, as a power cut would."""
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *error: object) -> None:
        self.stop()


class Dashboard:
    """One visitor's tab at 1366×768. Each move waits until the page has been redrawn.

    `page` is Playwright's; `main` and `sidebar` are locators. Give `context` for a second tab of
    the same visitor.
    """

    def __init__(
        self,
        browser: Browser,
        server: Server,
        theme: Literal["light", "dark"] = "light",
        context: BrowserContext | None = None,
    ) -> None:
        self.server = server
        self.context = context or browser.new_context(
            viewport={"width": 1366, "height": 768}, color_scheme=theme, locale="en-US"
        )
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(_COUNT_RUNS)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")

    def open(self, path: str = "") -> Self:
        """Load an address, such as "items?example=paper"."""
        self.page.goto(f"{self.server.url}/{path}")
        return self.settle()

    def open_workspace(self, workspace: Workspace) -> Self:
        """Upload it as a workspace file, and stay on the Scenarios tab."""
        file: FilePayload = {
            "name": "work.steadywheel",
            "mimeType": "application/octet-stream",
            "buffer": workspace_bytes(workspace),
        }
        self.open("scenarios").upload("Open a workspace file", file)
        expect(self.sidebar).to_contain_text(workspace.case.name, timeout=PATIENCE_MS)
        return self.settle()

    def refresh(self) -> Self:
        self.page.reload()
        return self.settle()

    def settle(self, runs: int = 0) -> Self:
        """Wait until more than `runs` runs have finished, and fail on a traceback."""
        self.page.wait_for_function(_SETTLED, arg=runs)
        errors = self.page.get_by_test_id("stException").all_inner_texts()
        assert not errors, errors
        return self

    @contextmanager
    def rerun(self) -> Iterator[None]:
        """Around any action that makes the page run again."""
        runs = self.page.evaluate("window.finishedRuns")
        yield
        self.settle(runs)

    def go(self, tab: str, view: str | None = None) -> Self:
        """Move to a tab through the navigation bar, and then to one of its views."""
        links = self.page.get_by_test_id("stTopNavLink").filter(visible=True)
        with self.rerun():
            links.filter(has=self.page.get_by_text(tab, exact=True)).first.click()
        if view is not None:
            self.select(view)
        return self

    def select(self, option: str) -> None:
        """Press one button of a row of choices, unless it is the chosen one."""
        button = self.page.get_by_role("radio", name=option, exact=True).filter(visible=True).first
        if not button.is_checked():
            with self.rerun():
                button.click()

    def click(self, name: Text) -> None:
        with self.rerun():
            self.page.get_by_role("button", name=name).filter(visible=True).first.click()

    def choose(self, label: str, option: Text) -> None:
        """Pick an option of a select box."""
        with self.rerun():
            self.pick(label, option)

    def pick(self, label: str, option: Text, kind: str = "stSelectbox") -> None:
        """The same inside a form, where nothing runs until it is sent."""
        box = self.widget(kind, label).get_by_role("combobox")
        choice = self.page.get_by_role("option", name=option).first
        # A list closes when the page scrolls, and the scroll to its box can arrive after the click.
        box.scroll_into_view_if_needed()
        self.page.evaluate(
            "new Promise(f => requestAnimationFrame(() => requestAnimationFrame(f)))"
        )
        for _ in range(3):
            box.click()
            try:
                choice.wait_for(timeout=10_000)
            except PlaywrightTimeout:
                continue
            break
        choice.click()

    def save_scenario(self, name: str, note: str = "") -> None:
        """On the Scenarios tab, or with What-if's Save open."""
        self.page.get_by_label("Name", exact=True).fill(name)
        self.page.get_by_label("Note", exact=True).fill(note)
        self.click("Save scenario")

    def fill(self, label: str, text: str) -> None:
        """Type into a text or number box outside a form."""
        with self.rerun():
            box = self.page.get_by_label(label, exact=True)
            box.fill(text)
            box.press("Enter")

    def slide(self, label: str, steps: int) -> None:
        """Move a slider by some stops; to the left if negative."""
        thumb = self.widget("stSlider", label).get_by_role("slider")
        for _ in range(abs(steps)):
            with self.rerun():
                thumb.press("ArrowRight" if steps > 0 else "ArrowLeft")

    def slider(self, label: str) -> str:
        """What a slider reads."""
        return self.widget("stSlider", label).get_by_test_id("stSliderThumbValue").inner_text()

    def upload(self, label: str, path: str | Path | FilePayload) -> None:
        with self.rerun():
            self.widget("stFileUploader", label).locator("input[type=file]").set_input_files(path)

    def download(self, name: Text) -> bytes:
        """The bytes of the file behind a download button."""
        with self.page.expect_download() as waiting:
            self.page.get_by_role("button", name=name).filter(visible=True).first.click()
        return Path(waiting.value.path()).read_bytes()

    def sees(self, text: Text) -> None:
        """Wait for this text, or pattern, anywhere on the page."""
        expect(self.page.locator("body")).to_contain_text(text, timeout=PATIENCE_MS)

    def figure(self, label: str) -> str:
        """What a headline card reads, such as that of "Cost a year"."""
        card = self.main.get_by_test_id("stMetric").filter(has_text=label).first
        return card.get_by_test_id("stMetricValue").inner_text().strip()

    def unreadable(self) -> list[str]:
        """Whatever is cut off or overlaps. A chart is given time to find its width."""
        for _ in range(5):
            if not (faults := self.page.evaluate(_UNREADABLE)):
                break
            self.page.wait_for_timeout(1000)
        return list(faults)

    @property
    def answer(self) -> str:
        """The sentence that opens the page."""
        return self.main.locator("h3").first.inner_text()

    @property
    def text(self) -> str:
        return self.main.inner_text()

    def widget(self, kind: str, label: str) -> Locator:
        labels = self.page.get_by_test_id("stWidgetLabel")
        wanted = labels.filter(has_text=re.compile(f"^{re.escape(label)}"))
        return self.page.get_by_test_id(kind).filter(has=wanted).first
