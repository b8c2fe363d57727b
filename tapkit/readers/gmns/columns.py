"""The columns of link.csv and node.csv, across the dialects."""

from tapkit.readers import layouts
from tapkit.tables.table import Layout

LINKS = Layout(
    "GMNS link",
    layouts.ENDS,
    {
        "link_id": ("road_link_id",),
        "directed": (),
        "length": ("distance",),
        "vdf_length_mi": (),
        "free_speed": ("speed", "speed_limit"),
        "free_speed_raw": (),
        "vdf_free_speed_mph": (),
        "vdf_fftt1": ("vdf_fftt", "free_flow_time", "fftt"),
        "capacity": ("lane_capacity", "lane_cap"),
        "vdf_cap1": ("vdf_cap",),
        "lanes": ("number_of_lanes",),
        "vdf_plf": ("vdf_plf1",),
        "alpha": layouts.ALPHA[:-1],
        "beta": layouts.BETA,
        "conic_a": (),
        "vdf_type": ("delay",),
        "vdf_toll": ("vdf_toll1", "toll"),
        "preload": ("vdf_preload", "vdf_preload1", "background_volume"),
        "allowed_uses": (*layouts.USES, "vdf_allowed_uses1"),
        "modes": (),
        "facility_type": ("link_type_name",),
        "restricted_turn_nodes": (),
        "geometry": ("wkt",),
        "geometry_id": (),
    },
)
NODES = Layout(
    "GMNS node",
    {"node_id": ()},
    {"x": layouts.X, "y": layouts.Y, "zone_id": (), "is_centroid": (), "node_type": ()},
)
YES = {"1", "1.0", "true", "t", "yes", "y"}
NO = {"0", "0.0", "false", "f", "no", "n"}
