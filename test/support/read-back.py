"""Reads exported files with GDAL and prints, as JSON, where they differ from the rows expected."""
import base64, json, re, sqlite3, struct, sys
from datetime import datetime, timezone
from decimal import Decimal
from osgeo import gdal, ogr, osr
from osgeo_utils.samples import validate_gpkg

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OGR_GEOJSON_MAX_OBJ_SIZE", "0")
# GDAL has grid files, so it may choose another datum shift.
DEGREES_APART = 0.005
OPEN_OPTIONS = {
    "gpkg": [],
    "geojson": ["DATE_AS_STRING=YES", "ARRAY_AS_STRING=YES"],
    # Otherwise the first shape alone decides whether the file has measures.
    "shapefile": ["ADJUST_GEOM_TYPE=ALL_SHAPES"],
}


def moment(text):
    *parts, fraction, zone = re.match(r"(\d+)\D(\d+)\D(\d+)(?:\D(\d+):(\d+):(\d+))?(\.\d+)?(.*)", text).groups()
    return parts, round(float(fraction or 0), 3), re.sub(r"\D", "", zone).ljust(4, "0") if zone else None


def loosely(value):
    """Within lists and objects, one format has as a number what another has as its digits."""
    if isinstance(value, dict):
        return {key: loosely(one) for key, one in value.items() if one is not None}
    if isinstance(value, list):
        return [loosely(one) for one in value]
    is_digits = isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?", value)
    return float(value) if is_digits or type(value) is int else value


def same_value(feature, name, kind, expected, form):
    index = feature.GetFieldIndex(name)
    if form == "shapefile" and isinstance(expected, str):
        expected = expected.strip(" ") or None
    if index < 0 or not feature.IsFieldSetAndNotNull(index):
        return expected is None
    if expected is None:
        return False
    if kind == "binary" and form == "gpkg":
        return bytes(feature.GetFieldAsBinary(index) or b"") == base64.b64decode(expected)
    found = feature.GetField(index)
    if kind == "boolean":
        return found in ([1, "T"] if expected else [0, "F"])
    if kind == "float32":
        return struct.pack("f", found) == struct.pack("f", expected)
    if kind == "float64" or (kind == "decimal" and isinstance(found, float)):
        return float(found) == float(expected)
    if kind.startswith("int") or kind == "decimal":
        return Decimal(found) == Decimal(expected)
    if kind == "datetime" and form == "gpkg" and re.search(r"[+-]\d\d:\d\d$", expected):
        expected = datetime.fromisoformat(expected).astimezone(timezone.utc).isoformat()
    if kind in ("date", "datetime"):
        return moment(found) == moment(expected)
    if kind == "json" and form == "geojson":
        wanted = loosely(json.loads(expected))
        return loosely(found) == wanted or loosely(json.loads(found)) == wanted
    return found == expected


def rings_of(shape):
    """Every ring, line and point, with whether it is a hole."""
    if shape.GetGeometryCount() == 0:
        points = [shape.GetPointZM(at) for at in range(shape.GetPointCount())]
        return [(False, [(x, y, z, m if shape.IsMeasured() and m > -1e38 else 0) for x, y, z, m in points])]
    is_polygon = shape.GetGeometryName() == "POLYGON"
    members = [rings_of(shape.GetGeometryRef(at)) for at in range(shape.GetGeometryCount())]
    return [(hole or (is_polygon and at > 0), ring) for at, rings in enumerate(members) for hole, ring in rings]


def same_shape(found, expected, layer):
    if expected is None or found is None:
        return expected is None and found is None
    shape = ogr.CreateGeometryFromWkb(base64.b64decode(expected))
    form, apart = layer["format"], 0
    if form == "geojson":
        shape.SetMeasured(False)
        if layer.get("crs", "EPSG:4326") != "EPSG:4326":
            shape.Transform(layer["move"])
            apart = DEGREES_APART
    if form != "shapefile" and found.GetGeometryName() != shape.GetGeometryName():
        return False
    if found.Is3D() != shape.Is3D() or (form == "gpkg" and found.IsMeasured() != shape.IsMeasured()):
        return False

    def near(a, b):
        if not apart:
            return a == b
        return len(a) == len(b) and all(
            abs((p[0] - q[0] + 180) % 360 - 180) <= apart and abs(p[1] - q[1]) <= apart for p, q in zip(a, b)
        )

    ours, theirs = rings_of(shape), rings_of(found)
    if form == "shapefile":
        ours, theirs = (sorted((hole, min(ring, ring[::-1])) for hole, ring in rings) for rings in (ours, theirs))
    return len(ours) == len(theirs) and all(
        a[0] == b[0] and (near(a[1], b[1]) or (form == "geojson" and near(a[1][::-1], b[1])))
        for a, b in zip(ours, theirs)
    )


def system_of(text):
    system = osr.SpatialReference()
    system.SetFromUserInput(text)
    system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return system


def faults_of_layer(case):
    form = case["format"]
    dataset = gdal.OpenEx(case["file"], gdal.OF_VECTOR, open_options=OPEN_OPTIONS[form])
    layer = dataset.GetLayerByName(case["layer"]) if form == "gpkg" else dataset.GetLayer(0)
    if form == "geojson" and case.get("crs"):
        case["move"] = osr.CoordinateTransformation(system_of(case["crs"]), system_of("EPSG:4326"))
    elif case.get("crs", "").startswith("EPSG"):
        system = layer.GetSpatialRef()
        code = system and f"{system.GetAuthorityName(None)}:{system.GetAuthorityCode(None)}"
        if code != case["crs"] and not (system and system.ExportToProj4() == system_of(case["crs"]).ExportToProj4()):
            yield f"the CRS is {code}"
    if layer.GetFeatureCount() != len(case["rows"]):
        yield f"{layer.GetFeatureCount()} rows, not {len(case['rows'])}"
        return
    is_key = lambda name: form == "gpkg" and name == layer.GetFIDColumn()
    rows = case["rows"]
    for at, (name, _) in enumerate(case["fields"]):
        if is_key(name):
            rows = sorted(rows, key=lambda row: int(row[at + 1]))
    for number, (feature, (shape, *values)) in enumerate(zip(layer, rows), 1):
        for (name, kind), value in zip(case["fields"], values):
            if not (feature.GetFID() == int(value) if is_key(name) else same_value(feature, name, kind, value, form)):
                yield f"row {number}: {name} is not {value!r:.80}"
        if case["hasShapes"] and not same_shape(feature.GetGeometryRef(), shape, case):
            yield f"row {number}: the shape differs"


def faults_of_geopackage(path):
    yield from (str(fault) for fault in validate_gpkg.check(path, abort_at_first_error=False))
    db = sqlite3.connect(path)
    yield from (text for text, in db.execute("PRAGMA integrity_check") if text != "ok")
    for table, column in db.execute("SELECT table_name, column_name FROM gpkg_geometry_columns").fetchall():
        index = f"rtree_{table}_{column}"
        yield from (text for text, in db.execute("SELECT rtreecheck(?)", [index]) if text != "ok")
        indexed = db.execute('SELECT id, minx, maxx, miny, maxy FROM "%s"' % index.replace('"', '""'))
        boxes = {key: box for key, *box in indexed}
        dataset = ogr.Open(path)
        for feature in dataset.GetLayerByName(table):
            if feature.GetGeometryRef():
                west, east, south, north = feature.GetGeometryRef().GetEnvelope()
                box = boxes.pop(feature.GetFID(), None)
                if not box or box[0] > west or box[1] < east or box[2] > south or box[3] < north:
                    yield f"{index} misses row {feature.GetFID()}"
        if boxes:
            yield f"{index} has {len(boxes)} rows too many"


def first_of(faults):
    try:
        return [fault for fault, _ in zip(faults, range(3))]
    except Exception as error:
        return [repr(error)]


if sys.argv[1] == "--files":
    print(json.dumps([f"{path}: {fault}" for path in sys.argv[2:] for fault in first_of(faults_of_geopackage(path))]))
    sys.exit()
cases = json.load(open(sys.argv[1]))
found = [f"{case['label']}: {fault}" for case in cases for fault in first_of(faults_of_layer(case))]
for path, label in {case["file"]: case["label"] for case in cases if case["format"] == "gpkg"}.items():
    found += [f"{label}: {fault}" for fault in first_of(faults_of_geopackage(path))]
print(json.dumps(found))
