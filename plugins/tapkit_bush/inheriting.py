"""Copying an earlier run's bushes into new groves, which `complete` then repairs."""

from collections.abc import Sequence

import numpy as np

from tapkit import Earlier
from tapkit_bush.bushes import NONE, Extras
from tapkit_bush.groves import Grove


class Inheritance:
    def __init__(self, groves: Sequence[Grove], earlier: Earlier) -> None:
        self._links = np.where(earlier.links < 0, NONE, earlier.links).astype(np.uint32)
        self._bushes = {
            (grove.commodity, zone): (grove, bush, trips)
            for grove in groves
            for bush, (zone, trips) in enumerate(
                zip(earlier.zones[grove.zones].tolist(), grove.trips.tolist(), strict=True)
            )
        }

    def hand_to(self, heir: Grove) -> None:
        """An origin's flows are scaled with its trips."""
        counts, links, flows = np.zeros_like(heir.extras.first), [heir.extras.link], [np.empty(0)]
        for new, (zone, trips) in enumerate(zip(heir.zones.tolist(), heir.trips, strict=True)):
            if found := self._bushes.get((heir.commodity, zone)):
                grove, old, old_trips = found
                size = heir.bushes.size[new] = min(grove.bushes.size[old], len(heir.bushes.tree.T))
                heir.bushes.tree[new, :size] = self._links.take(grove.bushes.tree[old, :size])
                extras = slice(*grove.extras.first[old : old + 2])
                links.append(self._links[grove.extras.link[extras]])
                flows.append(grove.extras.flow[extras] / old_trips * trips)
                counts[new + 1] = len(links[-1])
        heir.extras = Extras(np.cumsum(counts), np.concatenate(links), np.concatenate(flows))
