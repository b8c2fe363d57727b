"""One run, from a problem to its result: prepare, call the solver, and tabulate."""
