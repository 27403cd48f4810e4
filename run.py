"""Sets steadywheel up in `.venv` beside this file, then runs it. Needs only Python and pip.

python run.py             opens the dashboard
python run.py test        runs the tests
python run.py benchmark   runs the benchmarks
python run.py plan ...    or any other steadywheel command
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"


def install(extra: str) -> None:
    """Install the project and one optional group at the locked versions, unless already done."""
    state = hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT))
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text("ascii") == state.hexdigest():
        return
    print("Installing into .venv. This takes a minute or two, once.", file=sys.stderr)
    if not (PYTHON.exists() and any(ENVIRONMENT.glob("installed-*"))):
        venv.create(ENVIRONMENT, with_pip=True, clear=True)
    steps = [["--constraint", LOCK.name, "--editable", f".[{extra}]" if extra else "."]]
    if extra == "benchmark":
        # stockpyl requires Sphinx add-ons, one of which slows every start of Python.
        steps.append(["--no-deps", "stockpyl==1.0.2"])
    for step in steps:
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", *step]
        if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
            sys.exit("The installation failed; pip's message is above.")
    # pip compiles only what it copies, and the first launch would wait for the rest.
    subprocess.call([str(PYTHON), "-m", "compileall", "-qq", "engine", "pages"], cwd=ROOT)
    # The dashboard and the commands know the engine by different names, each with its machine code.
    names = ("engine.precompile", "steadywheel.engine.precompile")
    for compiling in [subprocess.Popen([str(PYTHON), "-m", name], cwd=ROOT) for name in names]:
        compiling.wait()
    stamp.write_text(state.hexdigest(), "ascii")


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("steadywheel needs Python 3.11 or later.")
    tools = {"test": ["pytest", "--numprocesses=2", "--dist=loadfile"], "benchmark": ["benchmarks"]}
    extra = words[0] if words and words[0] in tools else ""
    try:
        install(extra)
    except KeyboardInterrupt:
        return 130
    command = [str(PYTHON), "-m", *(tools[extra] + words[1:] if extra else ["steadywheel", *words])]
    if extra:
        os.chdir(ROOT)
    if extra == "test":
        os.environ["PYTHONWARNDEFAULTENCODING"] = "1"
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows cannot hand over to another program. Ctrl+C reaches both, and is left to that one.
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
