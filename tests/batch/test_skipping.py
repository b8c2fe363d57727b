"""A scenario is skipped only if nothing that decides its result has changed."""

import os

import pytest

from tests.batch.scenarios import batch, direction_file, scenarios
from tests.commands import install_plugin, tapkit_command, tapkit_json
from tests.small import T_NETWORK, write_t
from tests.storage.folders import edit

DELAY = """
import tapkit
from tapkit_delay.bpr import Bpr

class Mine(Bpr):
    pass

@tapkit.hookimpl
def tapkit_delay_functions():
    return {"mine": Mine}
"""
ENGINE = (
    DELAY.replace("delay.bpr", "igraph")
    .replace("Bpr", "Igraph")
    .replace("delay_functions", "shortest_paths")
)


@pytest.fixture
def is_skipped(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scenarios(tmp_path, base="")

    def run(*flags):
        return tapkit_json("batch", "base.toml", "--out", "out", *flags)["runs"][0]["skipped"]

    return run


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("-d cfw", "-d fw"),
        ("-d cfw", "-d cfw:delta=0.5"),
        ("", "--line-search golden"),
        ("", "--stop flow-change:target=0.5"),
        ("", "--objective system"),
        ("", "--select-link 1"),
    ],
)
def test_another_method_or_setting(is_skipped, before, after):
    assert not is_skipped(*before.split())
    assert not is_skipped(*after.split())


def test_threads_and_spelling_do_not_count(is_skipped):
    assert not is_skipped("-d", "cfw", "--threads", 1)
    assert is_skipped("-d", "tapkit-assignment/cfw:delta=0.01", "--threads", 2)


def test_another_input_file(tmp_path, is_skipped):
    assert not is_skipped()
    edit(tmp_path / "t/t_trips.tntp", "300", "301")
    assert not is_skipped()


def test_another_warm_start(is_skipped):
    for flags, code in ((["--max-iterations", 1], 3), ([], 0)):
        tapkit_command("solve", "base.toml", *flags, "--out", "start", code=code)
        assert not is_skipped("--warm-start", "start")


def test_a_changed_plugin_file(tmp_path, is_skipped):
    flags = direction_file(tmp_path / "mine.py")
    assert [is_skipped(*flags), is_skipped(*flags)] == [False, True]
    assert not is_skipped(*direction_file(tmp_path / "mine.py", "print()"))


@pytest.mark.parametrize(("file", "old"), [("flows.csv", "200"), ("summary.json", "6500")])
def test_an_edited_result_is_solved_again_and_kept(tmp_path, is_skipped, file, old):
    assert not is_skipped()
    edit(tmp_path / "out/base" / file, old, "123")
    assert not is_skipped()
    assert "123" in (tmp_path / "out/base/previous" / file).read_text()


@pytest.mark.parametrize(
    ("code", "line"), [(DELAY, 'delay = "mine"'), (ENGINE, "")], ids=["delay", "engine"]
)
def test_an_upgraded_plugin(tmp_path, code, line):
    arguments = *scenarios(tmp_path, base=line), "--out", tmp_path / "out"
    skipped = []
    for source, version in [(code, "1"), (code, "1"), (code, "2"), (code + "# mended", "2")]:
        install_plugin(tmp_path, "delays", "mine", source, version)
        runs = batch(*arguments, env=os.environ | {"PYTHONPATH": str(tmp_path)})
        skipped.append(runs["base"]["skipped"])
    assert skipped == [False, True, False, False]


def test_a_warm_start_that_differs_only_in_its_flows(tmp_path, is_skipped):
    for capacity in ("100", "150"):
        write_t(tmp_path / "other", T_NETWORK.replace("100", capacity))
        tapkit_command("solve", "other", "--out", "start")
        assert not is_skipped("--warm-start", "start")
