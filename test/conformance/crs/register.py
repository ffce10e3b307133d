"""For each system on stdin, what GDAL makes of a place in its area of use and of our definitions."""
import ctypes
import ctypes.util
import json
import math
import sys

from osgeo import gdal, osr

gdal.UseExceptions()
osr.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")


class Coordinate(ctypes.Structure):
    _fields_ = [(axis, ctypes.c_double) for axis in "xyzt"]


# GDAL does not say which operation it used, so the PROJ under it is asked.
proj = ctypes.CDLL(ctypes.util.find_library("proj"))
pointer, text = ctypes.c_void_p, ctypes.c_char_p
for name, result, arguments in [
    ("proj_create_crs_to_crs", pointer, [pointer, text, text, pointer]),
    ("proj_trans", Coordinate, [pointer, ctypes.c_int, Coordinate]),
    ("proj_trans_get_last_used_operation", pointer, [pointer]),
    ("proj_get_name", text, [pointer]),
]:
    getattr(proj, name).restype, getattr(proj, name).argtypes = result, arguments


def system(definition):
    srs = osr.SpatialReference()
    srs.SetFromUserInput(definition)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


def convert(source, target, point):
    return osr.CoordinateTransformation(source, target).TransformPoint(*point)


def operation_of(code, srs, point):
    if srs.GetDataAxisToSRSAxisMapping()[0] == 2:
        point = (point[1], point[0], point[2])
    transformation = proj.proj_create_crs_to_crs(None, code.encode(), b"EPSG:4326", None)
    proj.proj_trans(transformation, 1, Coordinate(*point, math.inf))
    return proj.proj_get_name(proj.proj_trans_get_last_used_operation(transformation)).decode()


def attempt(work):
    try:
        return work()
    except RuntimeError:
        return None


def examine(code, place, definitions):
    srs, wgs84 = system(code), system("EPSG:4326")
    point = convert(wgs84, srs, place)
    degrees = convert(srs, wgs84, point)
    if not all(map(math.isfinite, point + degrees)):
        return None
    formats = ["WKT1_ESRI", "WKT1", "WKT2"]
    return {
        "point": point,
        "degrees": degrees[:2],
        "operation": operation_of(code, srs, point),
        "moved": [attempt(lambda: math.dist(convert(srs, system(one), point)[:2], point[:2])) for one in definitions],
        "wkts": [attempt(lambda: srs.ExportToWkt([f"FORMAT={one}"])) for one in formats],
    }


print(json.dumps([attempt(lambda: examine(**one)) for one in json.load(sys.stdin)]).replace("Infinity", "null"))
