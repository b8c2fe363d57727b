"""Running the command line, in this process or in one of its own."""

import csv
import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from tapkit.cli.app import build_app

TAPKIT = [sys.executable, "-m", "tapkit"]

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes or file modes")


def tapkit_command(*arguments, code=0):
    arguments = list(map(str, arguments))
    outcome = CliRunner().invoke(build_app(arguments), arguments, catch_exceptions=False)
    assert outcome.exit_code == code, outcome.output
    assert "Traceback" not in outcome.output
    return outcome


def tapkit_json(*arguments, code=0):
    return json.loads(tapkit_command(*arguments, "--json", code=code).stdout)


def run_process(*command, code=0, **more):
    outcome = subprocess.run(list(map(str, command)), capture_output=True, text=True, **more)
    assert outcome.returncode == code, outcome.stdout + outcome.stderr
    return outcome


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def install_plugin(folder, distribution, name, source, version="1.0"):
    """Lay out a distribution in a folder, as pip would."""
    module = f"{distribution}_{name}".replace("-", "_")
    (folder / f"{module}.py").write_text(source)
    info = folder / f"{distribution.replace('-', '_')}.dist-info"
    info.mkdir(exist_ok=True)
    metadata = f"Metadata-Version: 2.1\nName: {distribution}\nVersion: {version}\n"
    (info / "METADATA").write_text(metadata)
    (info / "entry_points.txt").write_text(f"[tapkit.v1]\n{name} = {module}\n")
