"""The judgement of flows that some tool produced."""

import attrs


@attrs.frozen(kw_only=True)
class Verdict:
    """`faults` says why the flows cannot carry the demand. With none, no test disproved them.

    The figures are NaN where a flow is negative, or on a link that its class may not use.
    """

    faults: tuple[str, ...]
    relative_gap: float
    objective: float
    total_cost: float
    shortest_path_cost: float
    largest_imbalance: float
    tolerance: float
    notes: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.faults
