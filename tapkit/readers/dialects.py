"""Each tool's way to write a table of links, as data for the one link reader."""

from collections.abc import Collection, Mapping, Sequence

import attrs

from tapkit.readers.roles import LINKS, titles
from tapkit.tables.layout import Layout
from tapkit.tables.titles import for_period, normalised


@attrs.frozen(kw_only=True)
class Dialect:
    name: str
    # It is recognised by all the signs in one of these groups. `signs_of` says what a sign is.
    signs: Sequence[str] = ()
    names: Mapping[str, Sequence[str]] = attrs.field(factory=dict)  # in place of the usual titles
    units: Mapping[str, str] = attrs.field(factory=dict)  # by normalised title
    capacity_per: str = "link"
    is_gmns: bool = False  # then its folder holds settings, and zone_id names the zones
    is_plain: bool = False  # then it implies no units, and times stay in the one they are in
    trusts_travel_time: bool = False  # elsewhere that column may be a result
    letters_are_modes: bool = False
    inert: Collection[str] = ()  # normalised titles of columns that change no flow
    caveats: Mapping[str, str] = attrs.field(factory=dict)  # about a column that is used

    def layout(self, number: int = 1, period: str = "") -> Layout:
        """With a period, a title that ends with its name or its number comes first."""
        optional = {}
        for role, usual in {**LINKS.optional, **self.names}.items():
            names = [x.format(number) for x in (usual if role in usual else (role, *usual))]
            is_timed = period and role not in ("link_id", "geometry")
            if role not in self.inert or role in LINKS.sided:
                optional[role] = (*(for_period(names, period) if is_timed else ()), *names)
        return attrs.evolve(LINKS, optional=optional)


PLAIN = Dialect(name="plain", is_plain=True)
TNTP = Dialect(name="TNTP", is_plain=True, inert=titles("speed linktype type speedlimit"))
GMNS = Dialect(
    name="GMNS",
    signs=["gmns"],
    names={
        "link_id": ("road_link_id",),
        "free_flow_time": titles("vdf_fftt{} vdf_fftt free_flow_time fftt"),
        "vdf_cap": titles("vdf_cap{} vdf_cap"),
        "vdf_plf": ("vdf_plf{}",),
        "vdf_length_mi": (),
        "vdf_free_speed_mph": (),
        "free_speed_raw": (),
        "vdf_type": (),
        "delay": ("delay_function",),
        "conic_a": (),
        "toll": titles("vdf_toll vdf_toll{} toll"),
        "preload": titles("vdf_preload vdf_preload{} background_volume"),
        "allowed_uses": titles("allowed_use uses vdf_allowed_uses{}"),
        "modes": (),
        "facility_type": ("link_type_name",),
        "geometry_id": (),
        "dir_flag": (),
    },
    capacity_per="lane",
    is_gmns=True,
    inert=titles("dirflag frombiway"),
    caveats={
        "backgroundvolume": "is read as a preload, which slows the link. TAPLite does not count "
        "it. To leave it out, give --column preload="
    },
)
_DIALECTS = [
    Dialect(
        name="osmnx",
        signs=["u v osmid", "u v key"],
        units={"length": "m", "traveltime": "s", "maxspeed": "kmh"},
        trusts_travel_time=True,
        inert=titles("oneway reversed lanes"),  # a two-way street has a row for each direction
    ),
    Dialect(
        name="MATSim",
        signs=["permlanes freespeed"],
        names={"modes": (), "lanes": ("permlanes",)},
        units={"length": "m", "freespeed": "m/s"},
        inert=titles("oneway permlanes"),
    ),
    Dialect(
        name="AequilibraE",
        signs=["anode bnode direction modes"],
        names={"modes": ()},
        units={"distance": "m"},
        trusts_travel_time=True,
        letters_are_modes=True,
        inert=titles("lanesab lanesba"),
    ),
    attrs.evolve(
        GMNS,
        name="AequilibraE's GMNS",
        signs=["gmns node:modes node:linktypes", "gmns use:modeid"],
        capacity_per="link",
        letters_are_modes=True,
        inert=titles("dirflag lanes"),
    ),
    attrs.evolve(
        GMNS,
        name="osm2gmns 1.x",
        signs=["gmns osmwayid directed facilitytype"],
        units={"length": "m"},
        capacity_per="link",
        inert=titles("dirflag lanes"),
    ),
    GMNS,
]
_GMNS_TITLES = set(titles("freespeed vdffftt vdffftt1 vdfcap1 vdffreespeedmph"))
_PLAIN_TIMES = set(titles("freeflowtime fftt fft t0 fftime time"))


def signs_of(
    link_titles: Sequence[str], others: Mapping[str, Sequence[str]], has_gmns_names: bool
) -> set[str]:
    """The links' normalised titles, those of other tables after a prefix, and perhaps "gmns"."""
    signs = set(map(normalised, GMNS.layout().uncut(link_titles)))
    is_plain = signs & _PLAIN_TIMES and signs & {"capacity", "cap"}
    if has_gmns_names or (signs & _GMNS_TITLES and not is_plain):
        signs.add("gmns")
    return signs | {f"{kind}:{normalised(x)}" for kind, each in others.items() for x in each}


def recognise(signs: set[str]) -> Dialect:
    return next((x for x in _DIALECTS if any(signs >= set(s.split()) for s in x.signs)), PLAIN)
