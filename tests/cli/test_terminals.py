"""Output suits narrow terminals and old code pages."""

import json
import os
import re

import pytest

from tests.commands import TAPKIT, run_process, tapkit_command

COMMANDS = re.findall(
    r"^[ │]+([a-z][a-z-]+)  +[A-Z]", tapkit_command("--help").stdout, re.MULTILINE
)


def shown(*arguments, encoding, columns="80"):
    terminal = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": columns}
    return run_process(*TAPKIT, *arguments, env=terminal, encoding=encoding).stdout


def test_the_live_display():
    terminal = os.environ | {"TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1", "TERM": "xterm"}
    outcome = run_process(*TAPKIT, "solve", "--json", env=terminal)
    assert "100% of the way to 0.0001" in outcome.stderr
    assert json.loads(outcome.stdout)["status"] == "converged"


def test_a_plot_without_unicode():
    assert "***" in shown("solve", encoding="ascii")


def test_help_in_a_narrow_ascii_terminal():
    text = shown("solve", "--help", encoding="ascii", columns="60")
    assert "--default-capacity" in text
    assert max(map(len, text.splitlines())) <= 60


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize("arguments", [["plugins"], ["plugins", "conical"]])
def test_formulas_in_an_old_code_page(arguments, encoding):
    assert "\\" not in shown(*arguments, encoding=encoding)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_switch_shows_no_value_and_each_flag_explains_itself(command):
    text = tapkit_command(command, "--help").stdout
    assert "--help" in text
    assert not re.search("<bool>|Likewise", text)
