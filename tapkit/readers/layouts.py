"""The names that columns go by, the likeliest first."""

FROM_NODE = (
    "from_node",
    "from",
    "a_node",
    "from_id",
    "init_node",
    "tail",
    "init",
    "start_node",
    "source",
    "a",
)
TO_NODE = (
    "to_node",
    "to",
    "b_node",
    "to_id",
    "term_node",
    "head",
    "term",
    "end_node",
    "target",
    "b",
)
ENDS: dict[str, tuple[str, ...]] = {"from_node_id": FROM_NODE, "to_node_id": TO_NODE}
LINK_ID = ("link", "id")
X = ("x_coord", "longitude", "lon", "lng", "easting")
Y = ("y_coord", "latitude", "lat", "northing")
ALPHA = ("vdf_alpha1", "vdf_alpha", "bpr_alpha", "bpr_alpha1", "b")
BETA = ("vdf_beta1", "vdf_beta", "bpr_beta", "bpr_beta1", "power")
USES = ("allowed_use", "uses")
