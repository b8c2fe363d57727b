"""One small town, and ways to save it that owe nothing to tapkit."""

import sqlite3
from contextlib import closing

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import shapely

CRS = "EPSG:25832"
PLACES = {n: (500_000.0 + 900 * (n % 3), 5_300_000.0 + 700 * (n // 3)) for n in range(9)}
PAIRS = [(a, b) for a in PLACES for b in (a + 1, a + 3) if b in PLACES and (b - a == 3 or b % 3)]
TRIPS = pd.DataFrame({"origin": [1, 9, 3], "destination": [9, 1, 7], "trips": [900.5, 700, 450]})


def two_way_roads():
    """Most rows run both ways, with other figures for each."""
    random, count = np.random.default_rng(1), len(PAIRS)
    figures = {"fftt": (1, 3), "capacity": (200, 600)}
    columns = {
        "link_id": np.arange(101, 101 + count),
        "from_node_id": [a + 1 for a, _ in PAIRS],
        "to_node_id": [b + 1 for _, b in PAIRS],
        "direction": [0, 1, 0, -1, *[0] * (count - 4)],
        **{
            f"{name}_{side}": random.uniform(*bounds, count).round(9)
            for name, bounds in figures.items()
            for side in ("ab", "ba")
        },
        "street": ["Łódź Way", "=1+1", "007", *(f"Road {n}" for n in range(3, count))],
    }
    middles = [np.add(PLACES[a], PLACES[b]) / 2 + 0.1 for a, b in PAIRS]
    lines = [
        shapely.LineString([PLACES[a], m, PLACES[b]])
        for (a, b), m in zip(PAIRS, middles, strict=True)
    ]
    return geopandas.GeoDataFrame(columns, geometry=lines, crs=CRS)


def one_way_roads():
    rows = []
    for road in two_way_roads().to_dict("records"):
        ends = road["from_node_id"], road["to_node_id"]
        for side, barred, (tail, head) in (("ab", -1, ends), ("ba", 1, ends[::-1])):
            if road["direction"] != barred:
                figures = {
                    "free_flow_time": road[f"fftt_{side}"],
                    "capacity": road[f"capacity_{side}"],
                }
                own = {name: road[name] for name in ("link_id", "street", "geometry")}
                rows.append({"from_node_id": tail, "to_node_id": head, **figures, **own})
    return geopandas.GeoDataFrame(rows, crs=CRS)


def zone_points(shift=0):
    zones = [1, 3, 7, 9]
    points = [shapely.Point(np.add(PLACES[zone - 1], shift)) for zone in zones]
    return geopandas.GeoDataFrame({"zone_id": zones}, geometry=points, crs=CRS)


def save(frame, path, layer="links"):
    is_spatial = isinstance(frame, geopandas.GeoDataFrame)
    plain = frame.to_wkt(rounding_precision=-1) if is_spatial else frame
    match path.suffix:
        case ".csv":
            plain.to_csv(path, index=False)
        case ".parquet":
            frame.to_parquet(path)
        case ".xlsx":
            with pd.ExcelWriter(
                path, engine="openpyxl", mode="a" if path.exists() else "w"
            ) as book:
                plain.to_excel(book, sheet_name=layer, index=False, startrow=2)
                book.sheets[layer]["A1"] = "Base year"
                for cell in (x for row in book.sheets[layer] for x in row if x.data_type == "f"):
                    cell.data_type = "s"
        case ".sqlite":
            with closing(sqlite3.connect(path)) as database:
                plain.to_sql(layer, database, index=False)
        case _:
            pyogrio.write_dataframe(frame, path, layer=layer if path.suffix == ".gpkg" else None)
    return path
