"""Writing a new plugin package."""

import re
import shutil
from importlib import resources
from pathlib import Path
from string import Template

from tapkit.components.registry import ENTRY_POINT_GROUP, OWN_DISTRIBUTION, Registry
from tapkit.components.roles import ROLES, Role
from tapkit.errors import InputError, suggest

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
_TRIALS = {
    "direction": "compare -d $name -d bfw",
    "line-search": "compare -d bfw --line-search $name --line-search newton",
    "shortest-path": "compare -d bfw --shortest-path $name --shortest-path igraph",
    "stopping-criterion": "solve --stop $name",
    "delay-function": "solve --delay $name",
    "table-format": "solve --out $name-result --export $name",
}
_SHORT_ROLES = {
    "stop": "stopping-criterion",
    "engine": "shortest-path",
    "delay": "delay-function",
    "format": "table-format",
}


def create_package(parent: Path, name: str, role_name: str) -> Path:
    """Make the folder `name`, which must not exist. Return the file that holds the component."""
    role = _role(role_name)
    _check_name(name, role)
    module = "tapkit_plugin_" + name.lower().replace("-", "_")
    stem = name.lower().replace("_", "-").removesuffix(f"-{role.name}")
    words = {
        "name": name,
        "role": str(role),
        "module": module,
        "distribution": module.replace("_", "-"),
        "cls": "".join(map(str.capitalize, f"{stem}-{role.name}".split("-"))),
        "check": "check_" + role.name.replace("-", "_"),
        "group": ENTRY_POINT_GROUP,
        "own": OWN_DISTRIBUTION,
        "steps": "\n".join(next_steps(name, role_name, ".")),
    }
    source = f"src/{module}/__init__.py"
    templates = {
        source: role.name,
        "pyproject.toml": "pyproject",
        "README.md": "readme",
        f"tests/test_{module}.py": "tests",
    }
    folder = parent / name
    try:
        folder.mkdir()
    except OSError as error:
        raise InputError(
            f"Cannot create {folder}: {error.strerror}. Choose another name."
        ) from error
    try:
        for path, template in templates.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(_template(template).substitute(words), "utf-8")
    except BaseException:
        shutil.rmtree(folder)
        raise
    return folder / source


def next_steps(name: str, role_name: str, folder: str) -> list[str]:
    trial = Template(_TRIALS[_role(role_name).name]).substitute(name=name)
    return [f"pip install -e {folder}", f"pytest {folder}", f"tapkit {trial}"]


def _template(name: str) -> Template:
    return Template((resources.files(__package__) / "templates" / f"{name}.txt").read_text("utf-8"))


def _role(name: str) -> Role:
    roles = {role.name: role for role in ROLES}
    key = name.replace("_", "-")
    if (key := _SHORT_ROLES.get(key, key)) not in roles:
        raise InputError(f"Unknown role '{name}'. {suggest(name, roles)}")
    return roles[key]


def _check_name(name: str, role: Role) -> None:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"'{name}' cannot name a plugin. Start with a letter, and go on with letters, "
            "digits and single hyphens or underscores."
        )
    taken = {(each.role, each.full_name) for each in Registry.installed().components}
    if (role, f"{OWN_DISTRIBUTION}/{name}") in taken:
        raise InputError(f"'{name}' is a built-in {role}. Choose another name.")
