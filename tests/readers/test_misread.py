"""The cases of misread.toml, through the command."""

import shlex
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import tapkit
from tests.commands import read_rows, tapkit_command, tapkit_json

CASES = tomllib.loads(Path(__file__).with_name("misread.toml").read_text(encoding="utf-8"))


def named(wanted):
    return pytest.mark.parametrize("name", [x for x, case in CASES.items() if wanted(case)])


@pytest.fixture
def words(name, tmp_path, monkeypatch):
    """The case's last command, once its files are written and the others have run."""
    monkeypatch.chdir(tmp_path)
    for file, text in CASES[name]["files"].items():
        Path(file).write_text(text, encoding="utf-8", newline="")
    run = CASES[name]["run"]
    *others, last = map(shlex.split, [run] if isinstance(run, str) else run)
    for each in others:
        tapkit_command(*each)
    return last


def assert_gives(expected, *words):
    summary = tapkit_json(*words, "--out", "out")
    for key, value in expected.items():
        if (file := Path(f"out/{key}.csv")).exists():
            found = {x: [float(row[x]) for row in read_rows(file)] for x in value}
        else:
            found, value = (
                (summary[key], value) if isinstance(value, dict) else (summary, {key: value})
            )
        for name, figure in value.items():
            assert found[name] == approx(figure, rel=5e-3, abs=0.02), (key, name)


@named(lambda case: "gives" in case)
def test_the_right_figures(name, words):
    assert_gives(CASES[name]["gives"], *words, *shlex.split(CASES[name].get("answer", "")))


@named(lambda case: "asks" in case)
def test_one_round_of_questions_offers_the_right_answer(name, words):
    message, answer = tapkit_command(*words, code=2).stderr, CASES[name]["answer"]
    if words[0] != "solve":
        assert answer in message
        return
    questions = tapkit_json("check", *words[1:], code=2)["questions"]
    assert [x["code"] for x in questions] == CASES[name]["asks"]
    offered = [[shlex.join(x["flags"]) for x in each["answers"]] for each in questions]
    taken = [max((x for x in flags if x in answer), key=len) for flags in offered]
    assert " ".join(taken) == answer


@named(lambda case: "refused" in case)
def test_the_place_of_the_fault_is_named(name, words):
    assert CASES[name]["refused"] in tapkit_command(*words, code=2).stderr


@named(lambda case: "asks" in case and isinstance(case["run"], str))
def test_an_answer_works_as_lines_of_a_scenario(name, words):
    """As a user would: by removing the # before it."""
    draft = tapkit_json("init", *words[1:], "--out", "elsewhere/model.toml")
    text = (path := Path(draft["path"])).read_text()
    for each in draft["questions"]:
        fitting = (x for x in each["answers"] if shlex.join(x["flags"]) in CASES[name]["answer"])
        for line in max(fitting, key=lambda x: len(x["flags"]))["lines"]:
            assert f"\n# {line}" in text
            text = text.replace(f"\n# {line}", f"\n{line}", 1)
    with pytest.raises(tapkit.UnansweredError):
        tapkit.read_problem(path)
    path.write_text(text)
    assert_gives(CASES[name]["gives"], "solve", path)
