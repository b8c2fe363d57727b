"""The names that columns go by."""

FROM_NODE = ("from", "a_node", "a", "from_node", "from_id", "tail", "init_node", "init", "source")
TO_NODE = ("to", "b_node", "b", "to_node", "to_id", "head", "term_node", "term", "target")
LINK_ID = ("link", "id")
