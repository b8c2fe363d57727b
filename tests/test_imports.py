"""Each way in imports only what it needs."""

import sys

import pytest

from tests.commands import run_process


def imported_by(*arguments):
    lines = run_process(sys.executable, "-X", "importtime", *arguments).stderr.splitlines()
    return {line.rpartition("|")[2].strip() for line in lines if line.startswith("import time")}


@pytest.mark.parametrize("command", ["--help", "plugins", "solve"])
def test_light_commands_import_nothing_heavy(command):
    modules = imported_by("-m", "tapkit", command)
    assert "typer" in modules
    assert not modules & {
        "numba.core",
        "matplotlib.colors",
        "pyarrow",
        "shapely",
        "charset_normalizer",
    }


def test_solving_from_python_imports_no_report_or_storage_code():
    modules = imported_by("-c", "import tapkit; tapkit.solve(tapkit.example_city(6)).relative_gap")
    folders = {name.split(".")[1] for name in modules if name.startswith("tapkit.")}
    assert "solver" in folders
    assert not folders & {"reports", "storage", "readers", "cli"}
    assert "rich" not in modules


def test_reading_a_table_imports_no_data_frame_library(tmp_path):
    (tmp_path / "links.csv").write_text("from,to,time,capacity\n1,2,1,9")
    (tmp_path / "demand.csv").write_text("o,d,trips\n1,2,1")
    modules = imported_by("-m", "tapkit", "check", tmp_path)
    assert "pyarrow.lib" in modules
    assert "pandas.core" not in modules
