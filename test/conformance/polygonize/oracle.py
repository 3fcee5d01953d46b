"""Makes inputs, and holds results to GEOS, momepy, GeoPandas and pyproj: oracle.py NAME FOLDER [OUT...]

Without OUT it writes the input of NAME into FOLDER. With them it checks each.
"""

import json
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely

UTM = 32632
ORIGIN = np.array([500_000.0, 5_000_000.0])
random = np.random.default_rng(7)


def frame(geometries, **columns):
    moved = shapely.transform(np.array(list(geometries), dtype=object), lambda xy: xy + ORIGIN)
    return gpd.GeoDataFrame(columns, geometry=moved, crs=UTM)


def cells(count):
    square = shapely.box(0, 0, 1000, 1000)
    sites = shapely.multipoints(random.uniform(0, 1000, (count, 2)))
    return shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=square)), square)


def same_polygons(found, expected, tolerance=1e-6):
    """Each has a partner that differs from it by a negligible area."""
    found, expected = np.asarray(found), np.asarray(expected)
    assert len(found) == len(expected), f"{len(found)} polygons, and the peer has {len(expected)}"
    assert shapely.is_valid(found).all()
    own, other = shapely.STRtree(expected).query(shapely.point_on_surface(found), predicate="within")
    equal = shapely.area(shapely.symmetric_difference(found[own], expected[other])) < tolerance
    assert len(set(own[equal])) == len(set(other[equal])) == len(found)


def same_areas(found, expected, columns):
    totals = [table.assign(area=table.area).groupby(columns, dropna=False)["area"].sum() for table in (found, expected)]
    difference = totals[0].sub(totals[1], fill_value=0).abs()
    assert len(difference) > 10 and difference.max() < 1e-5, difference.sort_values().tail()


def make_blocks(folder):
    lines = shapely.linestrings(random.uniform(-100, 1100, (60, 2, 2)))
    classes = random.choice(["residential", "primary", "footway"], len(lines))
    flags = [[{"values": ["is_tunnel" if i % 7 == 0 else "is_bridge"], "between": None}] for i in range(len(lines))]
    streets = frame(lines, subtype="road", road_flags=flags, **{"class": classes})
    streets.to_parquet(folder / "streets.parquet", geometry_encoding="geoarrow")
    frame([shapely.Point(500, 500).buffer(450).difference(shapely.box(400, 400, 600, 500))]).to_file(folder / "area.fgb")


def check_blocks(folder, out):
    import momepy

    streets = gpd.read_parquet(folder / "streets.parquet")
    barriers = streets[(streets["class"] != "footway") & (streets.index % 7 != 0)]
    blocks = momepy.enclosures(barriers, limit=gpd.read_file(folder / "area.fgb").geometry, clip=True)
    faces = gpd.read_parquet(out / "faces")
    same_polygons(faces.geometry, blocks.geometry)
    edges = pd.read_parquet(out / "edges")
    assert {*edges.left_face.dropna(), *edges.right_face.dropna()} == {-1, *faces.face_id}


def make_overlay(folder):
    zones = cells(40)
    frame(zones, use=random.choice(["wood", "town", None], 40), name=range(40), rate=2.0).to_file(folder / "a.gpkg")
    discs = shapely.buffer(shapely.points(random.uniform(0, 1100, (25, 2))), 120, quad_segs=3)
    frame(discs, name=[f"é{i}" for i in range(25)], wet=random.random(25) < 0.5).to_file(folder / "b.shp")


def check_overlay(folder, out):
    a, b = gpd.read_file(folder / "a.gpkg"), gpd.read_file(folder / "b.shp")
    expected = gpd.overlay(a, b, how="union", keep_geom_type=True).rename(columns={"name_1": "name_0", "name_2": "name_1"})
    found = gpd.read_parquet(out / "overlay")
    kinds = pd.read_parquet(out / "overlay", dtype_backend="numpy_nullable").dtypes
    assert [str(kinds[name]) for name in ("name_0", "rate", "wet")] == ["Int64", "Float64", "boolean"], kinds
    for table in (found, expected):
        table["wet"] = table["wet"].astype(float)
    # Where two discs overlap outside the zones, both count in each.
    same_areas(found, expected, ["name_0", "name_1", "use", "wet"])
    united = expected.dissolve(["use", "wet"], dropna=False, grid_size=1e-7).explode()
    same_polygons(gpd.read_parquet(out / "dissolved").geometry, united.geometry[united.area > 1e-3], 1e-3)


def make_parcels(folder):
    parcels = cells(60)
    frame(shapely.get_parts(shapely.line_merge(shapely.union_all(shapely.boundary(parcels))))).to_file(folder / "borders.fgb")
    corners = shapely.get_coordinates(parcels)[::40]
    places = np.vstack([random.uniform(-50, 1050, (70, 2)), corners]) + ORIGIN
    pd.DataFrame({"X": places[:, 0], "Y": places[:, 1], "owner": [f"0{i}" for i in range(len(places))]}).to_csv(folder / "points.csv")


def check_parcels(folder, out):
    faces = gpd.read_parquet(out / "faces")
    table = pd.read_csv(folder / "points.csv", dtype={"owner": str}, float_precision="round_trip")
    points = gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.X, table.Y), crs=UTM)
    owners = points.sjoin(faces).groupby("owner").face_id.min().reset_index()
    expected = faces[["face_id"]].merge(owners, how="left").fillna("")
    found = pd.read_parquet(out / "overlay").fillna("")
    assert sorted(zip(found.face_id, found.owner)) == sorted(zip(expected.face_id, expected.owner))
    summary = json.loads((out / "result.json").read_text())["summary"]
    assert summary["facesWithoutPoint"] == (expected.owner == "").sum() > 0
    assert summary["facesWithSeveralPoints"] == (owners.face_id.value_counts() > 1).sum() > 0
    assert faces.area.min() >= 9000 and abs(faces.area.sum() - 1e6) < 1e-3 and len(faces) < 60


def make_areas(folder):
    rings = [shapely.box(10, 60, 10.003, 60.002), shapely.Polygon([(-70, -50), (20, -20), (-30, 55)], [[(-30, 0), (-20, 0), (-25, 9)]])]
    gpd.GeoDataFrame(geometry=rings[:1], crs=4326).to_crs(UTM).to_file(folder / "a.gpkg")
    gpd.GeoDataFrame(geometry=rings[1:], crs=4326).to_file(folder / "b.geojson")


def check_areas(folder, out):
    faces = gpd.read_parquet(out / "faces")
    corners = pd.concat([gpd.read_file(folder / name).to_crs(faces.crs) for name in ("a.gpkg", "b.geojson")])
    found, expected = (np.unique(shapely.get_coordinates(table.geometry), axis=0) for table in (faces, corners))
    assert found.shape == expected.shape and shapely.hausdorff_distance(*map(shapely.multipoints, (found, expected))) < 1e-7
    dense = faces.geometry.segmentize(faces.length.to_numpy() / 20_000).to_crs(4326)
    areas = [pyproj.Geod(ellps="WGS84").geometry_area_perimeter(face)[0] for face in dense]
    assert len(areas) == 3
    np.testing.assert_allclose(faces["area"], areas, rtol=1e-6)


def make_lines(folder):
    frame(shapely.linestrings(random.uniform(0, 1000, (40, 3, 2)))).to_parquet(folder / "lines.parquet")


def check_lines(folder, out):
    noded = shapely.get_parts(gpd.read_parquet(folder / "lines.parquet").union_all())
    same_polygons(gpd.read_parquet(out / "faces").geometry, shapely.get_parts(shapely.polygonize(noded)))
    edges = gpd.read_parquet(out / "edges")
    _, cuts, dangles, _ = shapely.polygonize_full(edges.geometry.to_numpy())
    assert [(edges.kind == kind).sum() for kind in ("cut", "dangle")] == [len(cuts.geoms), len(dangles.geoms)]


name, folder, *outs = sys.argv[1:]
if not outs:
    globals()[f"make_{name}"](Path(folder))
for out in outs:
    globals()[f"check_{name}"](Path(folder), Path(out))
