import shlex

import pytest

from tapkit.components.roles import ROLES
from tests.commands import run_process, tapkit_command
from tests.installs import copy_of_project, new_environment, pip


def test_every_scaffold_installs_passes_its_tests_and_solves(tmp_path):
    scripts = new_environment(tmp_path)
    pip(scripts, "install", copy_of_project(tmp_path))
    steps = {"pip": [], "pytest": [], "tapkit": []}
    for role in ROLES:
        command = scripts / "tapkit", "new-plugin", f"my-{role.name}", "--role", role.name
        for line in run_process(*command, cwd=tmp_path).stdout.splitlines()[-3:]:
            program, *arguments = shlex.split(line)
            steps[program].append(arguments)

    pip(scripts, "install", *(word for each in steps["pip"] for word in each[1:]), cwd=tmp_path)
    folders = [folder for (folder,) in steps["pytest"]]
    tested = run_process(scripts / "python", "-m", "pytest", *folders, cwd=tmp_path)
    assert f"{len(ROLES)} passed" in tested.stdout
    for arguments in steps["tapkit"]:
        assert "Converged" in run_process(scripts / "tapkit", *arguments, cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["taken"], "exists"),
        (["../up"], "cannot name"),
        (["bfw"], "built-in"),
        (["fine", "--role", "linesearch"], "Did you mean 'line-search'"),
    ],
)
def test_refusals_write_nothing(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").mkdir()
    assert message in tapkit_command("new-plugin", *arguments, code=2).stderr
    assert [path.name for path in tmp_path.rglob("*")] == ["taken"]


@pytest.mark.parametrize("name", ["quick", "quick-line-search", "quick_line_search"])
def test_a_class_names_its_role_once(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    tapkit_command("new-plugin", name, "--role", "line-search")
    assert "class QuickLineSearch:" in next(tmp_path.rglob("__init__.py")).read_text()
