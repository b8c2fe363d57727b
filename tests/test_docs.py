"""The manual's examples run, page by page and in order, and its links lead somewhere."""

import importlib
import pydoc
import re
import shlex
import shutil
import sys

import pytest

import tapkit
from tapkit.changes import adding
from tapkit.readers.scenario import KEYS
from tests.commands import TAPKIT, run_process
from tests.manual import made
from tests.public import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def examples(page):
    return [block for block in BLOCK.findall(page.read_text("utf-8")) if block[0] != "console"]


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.stem)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    if (files := page.parent / "examples" / page.stem).is_dir():
        shutil.copytree(files, tmp_path, dirs_exist_ok=True)
    names = {}
    for language, title, text in examples(page):
        if title:
            (tmp_path / title).write_text(text, "utf-8")
        elif language == "python":
            exec(text, names)
        else:
            for program, *arguments in map(shlex.split, text.splitlines()):
                assert (language, program) == ("sh", "tapkit")
                run_process(*TAPKIT, *arguments)


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [each.lower().replace(" ", "-") for each in headings]


def test_the_tutorial_and_its_package_hold_the_same_code():
    source = ROOT / "docs/examples/tapkit-heavy-ball/src/tapkit_heavy_ball/__init__.py"
    assert source.read_text() in (ROOT / "docs/plugins.md").read_text("utf-8")


def test_ci_runs_the_readmes_test_command():
    command = re.search(
        r"^python3 .*pytest.*$", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE
    )
    assert command[0] in (ROOT / ".ci/run").read_text()


@pytest.mark.parametrize("module", ["tapkit", "tapkit.testing", "tapkit.kernels"])
def test_the_public_api_is_exactly_what_the_manual_lists(module):
    section = (ROOT / "docs/api.md").read_text("utf-8").split(f"## `{module}`")[1].split("\n## ")[0]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    package = importlib.import_module(module)
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(package.__all__)
    assert all(hasattr(package, name) for name in package.__all__)


@pytest.mark.parametrize("module", ["tapkit", "tapkit.testing", "tapkit.kernels"])
def test_every_public_name_has_help_of_its_own(module):
    package = importlib.import_module(module)
    helps = {name: getattr(package, name).__doc__ or "" for name in package.__all__}
    assert [name for name, text in helps.items() if len(text.split()) < 7] == []


def test_help_on_settings_describes_each_of_them():
    text = pydoc.plain(pydoc.render_doc(tapkit.Settings))
    for name in tapkit.Settings.__annotations__:
        assert re.search(rf"\|  {name}\b.*\n \|      [A-Z]\w* ", text), name


@pytest.mark.parametrize("name", ["formats", "links", "scenarios"])
def test_the_tables_that_are_made_from_the_code_are_current(name):
    text = (ROOT / f"docs/{name}.md").read_text("utf-8")
    assert "<!-- made" in text
    assert made(text) == text, "run python -m tests.manual"


def test_one_page_lists_every_scenario_key():
    listed = re.findall(r"`\[*(\w+)\]*`", (ROOT / "docs/scenarios.md").read_text("utf-8"))
    assert {key for keys in (*KEYS.values(), adding.KEYS) for key in keys} <= set(listed)
