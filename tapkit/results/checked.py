"""What `tapkit check` found."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from tapkit.model.faults import Finding


@attrs.frozen(kw_only=True)
class Checked:
    """`solve` would refuse exactly if there are `errors`. Without a network, `sizes` is empty."""

    sizes: Mapping[str, int] = attrs.field(factory=dict)
    demand: Mapping[str, float] = attrs.field(factory=dict)
    classes: Sequence[Mapping[str, Any]] = ()
    reading: Mapping[str, str]
    errors: Sequence[Finding]
    warnings: Sequence[Finding] = ()
    notes: Sequence[str]
