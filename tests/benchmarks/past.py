"""A past commit, installed beside the working tree.

    with installed("HEAD~10") as past:
        past.seconds_of("-m", "tapkit", "--help")
        past.call(some_benchmark_function, "an argument")

`HERE` does the same with the working tree. Both use the very same dependencies, so that only
tapkit's own code differs.
"""

import compileall
import json
import tempfile
from contextlib import contextmanager
from pathlib import Path
from sys import executable, modules

import attrs

from tests.benchmarks.timing import seconds_of
from tests.commands import run_process
from tests.installs import new_environment, pip
from tests.public import ROOT


@attrs.frozen
class Installation:
    python: Path

    def run(self, *arguments, **more):
        # -P, or the checkout in the current folder would hide the installed package.
        return run_process(self.python, "-P", *arguments, **more)

    def seconds_of(self, *arguments, **more):
        return seconds_of(lambda: self.run(*arguments, **more))

    def call(self, function, *arguments):
        """Today's benchmark code, on this installation's tapkit. It may use the public API only."""
        module = modules[function.__module__].__spec__.name
        program = (
            f"import json, sys; sys.path.append({str(ROOT)!r}); import {module} as m; "
            f"print(json.dumps(m.{function.__name__}(*{arguments!r})))"
        )
        return json.loads(self.run("-c", program).stdout)


HERE = Installation(Path(executable))


def compile_sources():
    """As an installation does. The working tree may not have been allowed to write bytecode."""
    for folder in ("tapkit", "plugins"):
        compileall.compile_dir(ROOT / folder, quiet=1)


@contextmanager
def installed(commit):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run_process("git", "archive", "--output", folder / "source.tar", commit, cwd=ROOT)
        scripts = new_environment(folder)
        pip(scripts, "install", "--no-deps", folder / "source.tar")
        past = Installation(scripts / "python")
        assert Path(past.call(place_of_tapkit)).is_relative_to(folder)
        yield past


def place_of_tapkit():
    return modules["tapkit"].__file__
