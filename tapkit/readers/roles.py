"""The roles that columns can have, and the titles that they go by, the likeliest first."""

import attrs

from tapkit.readers.units import LENGTH_WORDS, SPEED_WORDS, TIME_WORDS, with_units
from tapkit.tables.layout import Layout
from tapkit.tables.titles import normalised


def titles(text: str) -> tuple[str, ...]:
    return tuple(text.split())


YES = {"1", "1.0", "true", "t", "yes", "y"}
NO = {"0", "0.0", "false", "f", "no", "n"}

ENDS = {
    "from_node_id": titles(
        "from_node from a_node from_id init_node tail init start_node source a from_node_no f_node "
        "u origin"
    ),
    "to_node_id": titles(
        "to_node to b_node to_id term_node head term end_node target b to_node_no t_node "
        "v destination dest"
    ),
}
LINK_ID = titles("link id")

# A {} stands for the number of the period.
LINKS = Layout(
    "link",
    ENDS,
    {
        "link_id": LINK_ID,
        "free_flow_time": (
            *titles("fftt fft t0 ff_time time vdf_fftt{} vdf_fftt"),
            *with_units(titles("free_flow_time fftt time"), TIME_WORDS),
        ),
        "travel_time": with_units(("travel_time",), TIME_WORDS),
        "capacity": titles("cap lane_capacity lane_cap capacity_per_lane link_capacity"),
        "lanes": titles("number_of_lanes num_lanes"),
        "length": ("distance", *with_units(titles("length distance"), LENGTH_WORDS)),
        "speed": (
            *titles("free_speed speed speed_limit free_flow_speed ff_speed ffs"),
            *with_units(titles("speed free_speed"), SPEED_WORDS),
            "max_speed",
        ),
        "alpha": titles("vdf_alpha{} vdf_alpha bpr_alpha bpr_alpha{} b"),
        "beta": titles("vdf_beta{} vdf_beta bpr_beta bpr_beta{} power"),
        "delay": titles("delay_function vdf"),
        "toll": (),
        "preload": (),
        "allowed_uses": titles("allowed_use uses"),
        "direction": ("dir",),
        "directed": (),
        "oneway": (),
        "geometry": titles("wkt geom the_geom"),
    },
    sided=titles("free_flow_time travel_time capacity lanes length speed alpha beta toll preload"),
)
NODES = Layout(
    "node",
    {},
    {
        "zone_id": titles("zone taz taz_id"),
        "node_id": titles("node id n osmid"),
        "x": titles("x_coord longitude lon lng easting"),
        "y": titles("y_coord latitude lat northing"),
        "is_centroid": ("centroid",),
        "node_type": (),
        "geometry": titles("wkt geom the_geom"),
    },
)
_PENALTY = {"penalty": with_units(("penalty",), TIME_WORDS)}
TURNS = Layout(
    "turn",
    {
        "from_link": titles("from_link_id ib_link_id from"),
        "to_link": titles("to_link_id ob_link_id to"),
        **_PENALTY,
    },
    {"node_id": ("node",)},
    timed=["penalty"],
)
# Its roles are its own, so that the titles chosen for the links do not reach it.
TURNS_BY_NODES = Layout(
    "turn",
    {
        "turn_from": titles("from_node_id from_node from_node_no from a_node a"),
        "turn_via": titles(
            "via_node_id via_node via_node_no via via_id at_node through_node through thru "
            "junction b_node b node_id node"
        ),
        "turn_to": titles("to_node_id to_node to_node_no to c_node c"),
        **_PENALTY,
    },
    timed=["penalty"],
)
PAIRS = Layout(
    "demand",
    {
        "origin": titles(
            "o_zone_id orig_taz from_zone_id origin_zone origin_id from_zone o_zone o_taz orig o "
            "from i orig_node origin_node o_node_id from_node from_node_id"
        ),
        "destination": titles(
            "d_zone_id dest_taz to_zone_id destination_zone destination_id to_zone d_zone d_taz "
            "dest d to j dest_node destination_node d_node_id to_node to_node_id"
        ),
        "trips": titles("volume demand total flow number_of_trips value vehicles ton"),
    },
    {"class": titles("vehicle_class user_class"), "mode": (), "period": ("time_period",)},
)
# A bare "id" is more likely that of the counting site.
COUNTS = Layout(
    "count",
    {"count": titles("counts counted observed observed_volume obs_volume count_volume")},
    {
        "link_id": ("link",),
        "from_node_id": titles("from_node from a_node from_id init_node a"),
        "to_node_id": titles("to_node to b_node to_id term_node b"),
        "class": ("vehicle_class",),
        "screenline": ("cordon",),
    },
    timed=["count"],
)
TIMED_COUNTS = attrs.evolve(COUNTS, optional={**COUNTS.optional, "period": PAIRS.names["period"]})

# What --column takes, by normalised name.
_LAYOUTS = LINKS, NODES, TURNS, TURNS_BY_NODES, PAIRS, COUNTS
ROLES = {normalised(x): x for layout in _LAYOUTS for x in layout.names}
ROLES["freespeed"] = "speed"
