"""The judgement of flows that some tool produced."""

import attrs


@attrs.frozen(kw_only=True)
class Verdict:
    """What `verify` found. `feasible` is true where no test shows that the flows are impossible.

    Otherwise `faults` says why they cannot carry the demand. The figures are NaN where a flow is
    negative, or is on a link that its class may not use.

    With turn penalties, link flows alone only bound the true gap: it lies between `relative_gap`
    and `largest_gap`, and the objective and total cost are the least possible. Everywhere else
    the two gaps are equal.
    """

    faults: tuple[str, ...]
    relative_gap: float
    objective: float
    total_cost: float
    shortest_path_cost: float
    largest_imbalance: float
    tolerance: float
    notes: tuple[str, ...]
    largest_gap: float = attrs.Factory(lambda self: self.relative_gap, takes_self=True)

    @property
    def feasible(self) -> bool:
        return not self.faults
