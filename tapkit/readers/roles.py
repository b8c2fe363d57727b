"""The names of tables, and of the roles that their columns can have. The manual lists these."""

from collections.abc import Mapping

from tapkit.tables.names import Role


def _spellings(units: Mapping[str, str]) -> dict[str, str]:
    return {word: unit for unit, words in units.items() for word in words.split()}


LENGTHS = _spellings(
    {
        "mile": "mile miles mi",
        "km": "km kilometer kilometers kilometre kilometres",
        "m": "m meter meters metre metres",
        "foot": "foot feet ft",
    }
)
SPEEDS = _spellings(
    {
        "mph": "mph mih mihr mileh milesh milesperhour",
        "kmh": "kmh kph kmph kmhr kmperhour",
        "m/s": "mps ms",
    }
)
TIMES = _spellings(
    {
        "s": "s sec secs second seconds sveh",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
    }
)
HOURLY = "veh/h"
_FLOWS = _spellings(
    {"veh": "veh vehs vehicles", HOURLY: "vehh vehhr vehhour vph vehperhour vehiclesperhour hourly"}
)
_CAR_FLOWS = _FLOWS | _spellings(
    {"veh": "pcu pce", HOURLY: "pcuh pcuhr pceh pch pcph perhour pcuperhour"}
)
_PER = _spellings({"lane": "lane perlane ln vphpl pcphpl", "link": "link perlink total"})
_MONEY = {x: x for x in ("$", "€", "£", "usd", "eur", "gbp", "cents", "dollars", "euros", "pounds")}

YES = {"1", "1.0", "true", "t", "yes", "y", "ja", "oui", "wahr", "vrai"}
NO = {"0", "0.0", "false", "f", "no", "n", "nein", "non", "falsch", "faux"}
GMNS_BLANKS = "nan", "na"

ENDS = "from_node_id", "to_node_id"

_FROM = "from_node_id from_node from a_node a from_id init_node from_node_no"
_TO = "to_node_id to_node to b_node b to_id term_node to_node_no"
_NODE = Role("node_id node node_no id n osmid", "id")
_GEOMETRY = Role("geometry wkt geom the_geom", "id")
_USES = "allowed_uses allowed_use uses"
_TYPE = Role("link_type road_type facility_type link_type_name highway type", "id")
_ALPHA = "alpha vdf_alpha bpr_alpha bpr_a"
_BETA = "beta vdf_beta bpr_beta bpr_b power"
_SPEED = "free_speed free_flow_speed ff_speed ffs | speed | speed_limit max_speed"
_CAPACITY, _LANES = "capacity cap", "lanes number_of_lanes num_lanes"
# These tell rows apart.
_WHEN = {
    "period": Role("period time_period time_of_day tod", "id"),
    "year": Role("year scenario", "id"),
}
_CLASS = Role("class vehicle_class user_class", "id")

LINKS = {
    "from_node_id": Role(f"{_FROM} tail init start_node source f_node i_node u origin", "id"),
    "to_node_id": Role(f"{_TO} head term end_node target t_node j_node v destination dest", "id"),
    "link_id": Role("link_id link id link_no no $_link_no", "id"),
    "free_flow_time": Role(
        "free_flow_time fftt fft t0 ff_time vdf_fftt | time | travel_time",
        units=TIMES,
        is_sided=True,
    ),
    "capacity": Role(_CAPACITY, units=_CAR_FLOWS, per=_PER, is_sided=True),
    "lanes": Role(_LANES, is_sided=True, signs="lane lanes nlane nlanes"),
    "length": Role(
        "length distance", units=LENGTHS, is_sided=True, signs="length len leng distance dist"
    ),
    "speed": Role(_SPEED, units=SPEEDS, is_sided=True, signs="spd"),
    "alpha": Role(f"{_ALPHA} b", is_sided=True, signs="alpha"),
    "beta": Role(_BETA, is_sided=True, signs="beta power"),
    "delay": Role("delay delay_function vdf", "word"),
    "toll": Role(
        "toll tolls vdf_toll", units=_MONEY, is_sided=True, is_by_class=True, signs="toll tolls"
    ),
    "preload": Role(
        "preload vdf_preload", units=_CAR_FLOWS, is_sided=True, signs="preload background"
    ),
    "allowed_uses": Role(_USES, "word", signs="allowed uses mode modes closed closure tsysset"),
    "closed": Role("closed", "word"),
    "direction": Role("direction dir", "word", signs="direction dir directed oneway twoway"),
    "directed": Role("directed", "word"),
    "oneway": Role("oneway", "word"),
    "two_way": Role("two_way", "word"),
    "link_type": _TYPE,
    "geometry": _GEOMETRY,
    **_WHEN,
}
LINK_TYPES = {
    "link_type": _TYPE,
    "speed": Role(_SPEED, units=SPEEDS),
    "lanes": Role(_LANES, signs="lane lanes"),
    "capacity": Role(
        _CAPACITY, units=_CAR_FLOWS, per={x: y for x, y in _PER.items() if y == "lane"}
    ),
    "alpha": Role(_ALPHA, signs="alpha"),
    "beta": Role(_BETA, signs="beta power"),
}
NODES = {
    "node_id": _NODE,
    "zone_id": Role("zone_id zone zone_no taz taz_id", "id"),
    "x": Role("x x_coord longitude lon lng easting"),
    "y": Role("y y_coord latitude lat northing"),
    "is_centroid": Role("is_centroid centroid", "word"),
    "node_type": Role("node_type", "word"),
    "geometry": _GEOMETRY,
}
DEMAND = {
    "origin": Role(
        "origin origins orig o i from from_zone from_zone_id o_zone o_zone_id o_taz orig_taz "
        "origin_taz origin_zone origin_id orig_node origin_node o_node_id from_node from_node_id",
        "id",
    ),
    "destination": Role(
        "destination destinations dest d j to to_zone to_zone_id d_zone d_zone_id d_taz dest_taz "
        "destination_taz destination_zone destination_id dest_node destination_node d_node_id "
        "to_node to_node_id",
        "id",
    ),
    "trips": Role(
        "trips volume demand total flow number_of_trips value vehicles matrix ton",
        units=_FLOWS,
        is_by_class=True,
        is_implied=True,
    ),
    "class": _CLASS,
    "mode": Role("mode", "id"),
    **_WHEN,
}
TURNS = {
    "from_link": Role("from_link from_link_id ib_link_id", "id"),
    "to_link": Role("to_link to_link_id ob_link_id", "id"),
    "turn_from": Role("from_node from_node_id from_node_no a_node a from", "id"),
    "turn_via": Role(
        "via_node via_node_id via_node_no via via_id at_node through_node through thru junction "
        "b_node b node",
        "id",
    ),
    "node_id": Role("node_id", "id"),
    "turn_to": Role("to_node to_node_id to_node_no c_node c to", "id"),
    "penalty": Role("penalty", units=TIMES),
    "allowed_uses": Role(f"{_USES} modes mode class", "word"),
    "set": Role("set", "id"),
    **_WHEN,
}
COUNTS = {
    "count": Role(
        "count counts counted observed observed_volume obs_volume count_volume",
        units=_FLOWS,
        is_sided=True,
        is_by_class=True,
    ),
    "link_id": Role("link_id link link_no", "id"),  # a bare id may be that of the site
    "from_node_id": Role(_FROM, "id"),
    "to_node_id": Role(_TO, "id"),
    "direction": Role("direction dir link_direction bound heading", "id"),
    "station": Role("station station_id", "id"),
    "class": _CLASS,
    "screenline": Role("screenline cordon", "id"),
    **_WHEN,
}
CORDON = {"node_id": _NODE}

COLUMNS = {
    "links": LINKS,
    "link_types": LINK_TYPES,
    "nodes": NODES,
    "demand": DEMAND,
    "turns": TURNS,
    "counts": COUNTS,
}

# Files, layers, sheets and matrices.
TABLES = {
    "links": Role("links link road_links roads edges streets highways network project_database"),
    "nodes": Role("nodes node", "id"),
    "zones": Role("zones zone taz tazs", "id"),
    "centroids": Role("centroids centroid zone_points zone_centroids", "id"),
    "demand": Role(
        "demand trips od matrix od_matrix trip_table trip_matrix", is_by_class=True, is_implied=True
    ),
    "turns": Role("turns"),
    "counts": Role("counts count"),
    "link_types": Role("link_types link_type road_types", "id"),
    "connectors": Role("connectors connector", "id"),
}
