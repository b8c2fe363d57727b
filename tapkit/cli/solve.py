"""`tapkit solve`."""

from pathlib import Path
from typing import Annotated

from tapkit.cli import flags
from tapkit.cli.inputs import load_problem
from tapkit.cli.live import Display
from tapkit.cli.shell import EXIT_BY_STATUS, Exit, show, show_json, tell, uninterrupted, warn
from tapkit.reports.terminal import result_report
from tapkit.results.folder import RESULT_FILES, stored_summary, to_json, write_result
from tapkit.results.result import Result
from tapkit.results.staging import require_writable
from tapkit.solver.run import run
from tapkit.solver.settings import Settings, choose_method


def solve(
    network: flags.Network = None,
    demand: flags.Demand = None,
    toll_factor: flags.TollFactor = None,
    distance_factor: flags.DistanceFactor = None,
    demand_scale: flags.DemandScale = None,
    unreachable: flags.Unreachable = None,
    direction: Annotated[str | None, flags.DIRECTION] = None,
    line_search: Annotated[str | None, flags.LINE_SEARCH] = None,
    shortest_path: Annotated[str | None, flags.SHORTEST_PATH] = None,
    threads: flags.Threads = None,
    gap: flags.Gap = None,
    max_iterations: flags.MaxIterations = None,
    max_time: flags.MaxTime = None,
    stop: flags.Stop = None,
    out: flags.Out = None,
    json: flags.Json = False,
) -> Exit:
    """Find the equilibrium flows of a network, or of the example city."""
    settings = flags.given(
        direction=direction,
        line_search=line_search,
        shortest_path=shortest_path,
        stop=stop,
        gap=gap,
        max_iterations=max_iterations,
        max_time=max_time,
        unreachable=unreachable,
        threads=threads,
    )
    changes = flags.given(
        toll_factor=toll_factor, distance_factor=distance_factor, demand_scale=demand_scale
    )
    method = choose_method(Settings(**settings))
    if out:
        require_writable(out, RESULT_FILES)

    with Display() as display:
        display.announce(f"Reading {network}" if network else "Building the example city")
        problem = load_problem(network, demand, changes)
        display.target_gap = method.target_gap
        result = run(problem, method, display.update, display.announce)

    with uninterrupted():
        for note in result.notes[len(problem.notes) :]:
            warn(note)
        # The files come first, so that a closed pipe cannot cost them.
        written = _write(result, out) if out else None
        if json:
            show_json(to_json(result.summary))
        else:
            show(result_report(result))
        if written:
            tell(written)
    return EXIT_BY_STATUS[result.status]


def _write(result: Result, out: Path) -> str:
    replaces = stored_summary(out) is not None
    if kept := write_result(result, out):
        return f"Wrote {out}. The earlier files are in {kept}."
    return f"Wrote {out}{', in place of the earlier result' if replaces else ''}."
