"""Each tool's way to write a table of links: extra names, an order among them, and answers."""

from collections.abc import Mapping, Sequence

import attrs

from tapkit.readers.roles import LINKS
from tapkit.tables.names import Role, Vocabulary, key_of


def _with_names(**names: str) -> dict[str, Role]:
    """The roles of links, with further spellings of their first names, or with further roles."""
    return LINKS | {
        role: attrs.evolve(LINKS[role], names=f"{x} {LINKS[role].names}")
        if role in LINKS
        else Role(x)
        for role, x in names.items()
    }


@attrs.frozen(kw_only=True)
class Dialect:
    name: str
    # It is recognised by all the signs in one of these groups. `recognise` says what a sign is.
    signs: Sequence[str] = ()
    roles: Mapping[str, Role] = LINKS
    order: Sequence[str] = ()  # a time among these also wins over length / speed
    units: Mapping[str, str] = attrs.field(factory=dict)  # by spelling
    answers: Mapping[str, str] = attrs.field(factory=dict)  # by option
    is_gmns: bool = False  # then its folder holds settings, and zone_id marks centroids
    is_plain: bool = False  # then times stay in the unit that they are in
    letters_are_modes: bool = False


_PER_LINK = {"capacity_per": "link", "zero_lanes": "one-lane"}
_A_ROW_EACH_WAY = _PER_LINK | {"links": "one-way"}

PLAIN = Dialect(name="plain", is_plain=True, answers={"capacity_per": "link"})
TNTP = Dialect(
    name="TNTP",
    is_plain=True,
    roles=_with_names(
        free_flow_time="ftime t", speed="speed_limit speed", length="len dist", link_type="kind"
    ),
    answers=_PER_LINK | {"time_from": "column"},
)
GMNS = Dialect(
    name="GMNS",
    signs=["gmns"],
    roles=_with_names(
        link_id="road_link_id",
        speed="vdf_free_speed",
        delay="vdf_type",
        allowed_uses="modes vdf_allowed_uses",
        **{x: x for x in ("vdf_cap", "vdf_plf", "vdf_length_mi", "vdf_a", "conic_a", "dir_flag")},
    )
    | {x: Role(x, "id") for x in ("free_speed_raw", "geometry_id")},
    order=[
        "vdf_fftt",
        "free_flow_time",
        "fftt",
        "vdf_free_speed",
        "free_speed",
        "vdf_alpha",
        "vdf_beta",
        "vdf_type",
        "allowed_uses",
        "allowed_use",
    ],
    answers={"capacity_per": "lane"},
    is_gmns=True,
)

_DIALECTS = [
    Dialect(
        name="osmnx",
        signs=["u v osmid", "u v key"],
        order=("travel_time", "speed"),
        units={"length": "m", "travel_time": "s", "max_speed": "kmh"},
        answers=_A_ROW_EACH_WAY,
    ),
    Dialect(
        name="MATSim",
        signs=["permlanes freespeed"],
        roles=_with_names(allowed_uses="modes", lanes="permlanes"),
        units={"length": "m", "free_speed": "m/s"},
        answers=_A_ROW_EACH_WAY,
    ),
    Dialect(
        name="AequilibraE",
        signs=["anode bnode direction modes"],
        roles=_with_names(allowed_uses="modes"),
        order=("free_flow_time", "travel_time"),
        units={"distance": "m"},
        answers=_PER_LINK | {"opposite_rows": "other-road"},
        letters_are_modes=True,
    ),
    attrs.evolve(
        PLAIN,
        name="Emme",
        signs=["inode jnode modes"],
        roles=_with_names(allowed_uses="modes"),
        letters_are_modes=True,
    ),
    attrs.evolve(
        GMNS,
        name="AequilibraE's GMNS",
        signs=["some-gmns node:modes node:linktypes", "some-gmns use:modeid"],
        answers=_PER_LINK,
        letters_are_modes=True,
    ),
    attrs.evolve(
        GMNS,
        name="osm2gmns 1.x",
        signs=["gmns osmwayid directed facilitytype"],
        units={"length": "m", "free_speed": "kmh"},
        answers=_PER_LINK,
    ),
    GMNS,
    # Such weaker signs do not say whether a capacity is for a lane.
    attrs.evolve(GMNS, signs=["some-gmns"], answers={}),
]
_OF_GMNS = {"free_speed", "vdf_free_speed", "vdf_fftt", "vdf_cap"}
_PLAIN_TIMES = {"free_flow_time", "fftt", "fft", "t0", "ff_time", "time"}


def recognise(
    titles: Sequence[str], others: Mapping[str, Sequence[str]], has_gmns_names: bool
) -> Dialect:
    """The signs are the keys of the links' titles, and those of `others` after a prefix."""
    signs = set(map(key_of, titles))
    signs |= {f"{kind}:{key_of(x)}" for kind, each in others.items() for x in each}
    spellings = {x.spelling for x in map(Vocabulary(GMNS.roles, ["1"]).know, titles) if x}
    is_like_gmns = bool(spellings & _OF_GMNS and not spellings & _PLAIN_TIMES)
    if is_like_gmns and signs & {"fromnodeid", "fromnode"}:
        signs.add("gmns")
    if is_like_gmns or has_gmns_names:
        signs.add("some-gmns")
    return next((x for x in _DIALECTS if any(signs >= set(s.split()) for s in x.signs)), PLAIN)
