"""Use crossfeed-sym from a clone, with nothing installed but Python 3.11 or later.

    python run.py derive uniform    any crossfeed command
    python run.py test              the tests (further words go to pytest)
    python run.py lint              ruff, mypy and the check of the layers
    python run.py notebooks         open the notebooks
    python run.py refresh           run the notebooks, or those named, and store their outputs
    python run.py docs              build the manual as a site, in _build/site
    python run.py benchmarks        all benchmarks, or those named

The first use of each installs what it needs into the folder .venv beside this file.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {  # name: (the extra that it needs, its arguments to Python)
    "test": ("test", ["-m", "pytest", "-n", "logical", "--dist", "worksteal"]),
    "notebooks": ("notebooks", ["-m", "notebook", "notebooks"]),
    "refresh": ("test", ["-m", "notebooks.refresh"]),
    "docs": ("docs", ["-m", "sphinx", "-E", "-W", "-q", "-c", "docs/site", ".", "_build/site"]),
    "benchmarks": ("benchmarks", ["-m", "benchmarks"]),
}
LINTERS = [
    ["-m", "ruff", "check"],
    ["-m", "ruff", "format", "--check"],
    ["-m", "mypy"],
    ["-c", "from importlinter.cli import lint_imports_command as main; main()"],
]


def install(extra: str) -> None:
    """Install the project with that extra, unless this pyproject.toml is installed already."""
    stamp = ENVIRONMENT / f"installed-{extra}"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == state:
        return
    print(f"Installing into {ENVIRONMENT} (first use only) ...", file=sys.stderr)
    if not any(ENVIRONMENT.glob("installed-*")):
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--editable", f".[{extra}]"]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    stamp.write_text(state)


def run(arguments: list[str], folder: Path | None) -> int:
    child = subprocess.Popen([str(PYTHON), *arguments], cwd=folder)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # The child got it too, and may have something to report.
            continue


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("crossfeed-sym needs Python 3.11 or later.")
    if words == ["lint"]:
        install("dev")
        return max(run(arguments, ROOT) for arguments in LINTERS)
    if words and words[0] in TASKS:
        extra, arguments = TASKS[words[0]]
        install(extra)
        return run([*arguments, *words[1:]], ROOT)
    install("plot")
    return run(["-m", "crossfeed_sym", *words], None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
