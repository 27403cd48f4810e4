"""The built wheel, used as it is when installed, from another directory."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.lines import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "packages")
    return folder / "packages"


def python(installed, *words):
    # The checkout may be installed in editable mode; the wheel's folder comes before it.
    return subprocess.run(
        [sys.executable, *map(str, words)],
        cwd=installed.parent,
        env={**os.environ, "PYTHONPATH": str(installed), "PYTHONIOENCODING": "utf-8"},
        check=True,
        capture_output=True,
        encoding="utf-8",
    ).stdout


def test_the_wheel_holds_one_package_with_the_dashboard_and_its_theme(installed):
    assert [path.name for path in installed.iterdir() if path.suffix != ".dist-info"] == [
        "steadywheel"
    ]
    for name in ("app.py", ".streamlit/config.toml", "pages/frame.py"):
        assert (installed / "steadywheel" / name).read_bytes() == (ROOT / name).read_bytes()


def test_the_installed_command_plans_a_sample_and_writes_a_report(installed):
    words = ("-m", "steadywheel", "plan", "--example", "plant", "--json", "--out", "plan.html")
    assert len(json.loads(python(installed, *words))["items"]) == 12
    assert "MAY-250" in (installed.parent / "plan.html").read_text(encoding="utf-8")


def test_the_documented_example_runs_on_the_installed_package_alone(installed):
    script = (
        "import doctest, sys, steadywheel;"
        "print(*doctest.testfile(sys.argv[1], False, encoding='utf-8'));"
        "print(steadywheel.__file__);"
        "print(sorted({'engine', 'pages', 'streamlit'} & set(sys.modules)))"
    )
    counts, path, strays = python(
        installed, "-c", script, ROOT / "docs" / "commands.md"
    ).splitlines()
    assert (counts, strays) == ("0 7", "[]")
    assert path.startswith(str(installed))
