"""Each order is solved in a process of its own, so that a crash takes nothing else with it."""

import math
import os
import pickle
import subprocess
import sys
import tempfile
from contextlib import suppress

from tapkit.batch.orders import Failure

_ATTEMPTS = 2  # the first may have died of another scenario's hunger for memory


class Processes:
    def __init__(self) -> None:
        self._running: set[subprocess.Popen[bytes]] = set()
        self._stopped = False

    def solve(self, order: bytes, memory_limit: float = math.inf) -> bytes:
        """The order and the answer are both pickled."""
        for _ in range(_ATTEMPTS):
            code, answer, last_words = self._attempt(order, memory_limit)
            if answer or self._stopped:
                return answer
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        error = (
            f"Its process {how}, also on a second try. It may need more memory, or a plugin may "
            f"have crashed. Solve it alone to see more. {last_words}"
        )
        return pickle.dumps(Failure("failed", error.strip()))

    def stop(self) -> None:
        self._stopped = True
        for process in list(self._running):
            process.kill()

    def _attempt(self, order: bytes, memory_limit: float) -> tuple[int, bytes, str]:
        with tempfile.TemporaryFile() as messages:
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "tapkit.batch.worker", str(memory_limit)],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=messages,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # Ctrl-C is for the batch, which then stops its processes
            )
            self._running.add(process)
            with process:
                answer = b"" if self._stopped else _exchange(process, order)
            self._running.discard(process)
            messages.seek(max(messages.seek(0, os.SEEK_END) - 300, 0))
            last_words = messages.read().decode(errors="replace").strip().rpartition("\n")[2]
        return process.returncode, answer if process.returncode == 0 else b"", last_words


def _exchange(process: "subprocess.Popen[bytes]", order: bytes) -> bytes:
    """Standard input stays open meanwhile: the process ends itself once that is closed."""
    assert process.stdin
    assert process.stdout
    with suppress(OSError), open(process.stdin.fileno(), "wb", closefd=False) as pipe:
        pipe.write(order)
    answer = process.stdout.read()
    process.wait()
    return answer
