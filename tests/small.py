"""Small problems. Network T is two parallel links, which share 300 trips as 200 and 100."""

import attrs

import tapkit
from tapkit.testing.cases import linear_network

CITY = tapkit.example_city(12)
CITY = attrs.evolve(CITY, demand=CITY.demand.scaled(2.5))

A = (1, 2, 10, 100)
B = (1, 2, 20, 200)

T_NETWORK = """\
<NUMBER OF ZONES> 2
<NUMBER OF NODES> 2
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 2
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t2\t100\t3\t10\t1\t1\t0\t0\t1\t;
\t1\t2\t200\t4\t20\t1\t1\t0\t0\t1\t;
"""
T_TRIPS = """\
<NUMBER OF ZONES> 2
<END OF METADATA>

Origin 1
    2 : 300.0;
"""


def network(*links, **more):
    """From rows of tail, head, free-flow time and capacity, with linear costs."""
    return linear_network(links, **more)


def trips(*pairs):
    return tapkit.Demand.from_pairs(*zip(*pairs, strict=True))


def problem_t(**more):
    return tapkit.Problem(network(A, B), trips((1, 2, 300)), **more)


def write_t(folder, network_text=T_NETWORK, trips_text=T_TRIPS):
    folder.mkdir(exist_ok=True)
    (folder / "t_net.tntp").write_text(network_text)
    (folder / "t_trips.tntp").write_text(trips_text)
    return folder
