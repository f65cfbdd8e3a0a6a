"""GDAL's side of crs_table.rs.

It prints a line for each system that is in use: its code, and places in its area as x and y. Then it reads lines of a
code and the files that were written in that system, and prints a verdict for each file.
"""

import functools
import math
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("GTIFF_REPORT_COMPD_CS", "YES")
# No shift of datum is used here, and the search for one is slow.
gdal.SetConfigOption("OSR_ADD_TOWGS84_ON_EXPORT_TO_PROJ4", "NO")
DRIVERS = {"tif": "GTiff", "nc": "netCDF", "asc": "AAIGrid", "geojson": "GeoJSON"}
ANY_ORDER = ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"]


def system(code):
    found = osr.SpatialReference()
    found.SetFromUserInput(code)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


@functools.cache
def places(terms, west, east, south, north):
    """The middle of an area and of each of its sides. On a sphere they are near enough, and need no search for a shift."""
    way = osr.CoordinateTransformationOptions()
    way.SetOperation(f"+proj=pipeline +step +proj=unitconvert +xy_in=deg +xy_out=rad +step {terms} +R=6371000")
    project = osr.CoordinateTransformation(None, None, way)
    x, y = (west + east + 360 * (east < west)) / 2, (south + north) / 2
    found = project.TransformPoints([(x, y), (west, y), (east, y), (x, south), (x, north)]) if project.this else []
    return [number for place in found if abs(place[0]) < 1e9 for number in place[:2]]


def projection(code):
    """PROJ's terms for a system, without those of its datum."""
    of_datum = ("+datum", "+towgs84", "+nadgrids", "+ellps", "+a=", "+b=", "+rf", "+R=")
    return " ".join(term for term in system(code).ExportToProj4().split() if not term.startswith(of_datum))


def verdict(path, wanted):
    dataset = gdal.OpenEx(path, allowed_drivers=[DRIVERS[path.rsplit(".", 1)[1]]])
    found = dataset.GetLayer(0).GetSpatialRef() if path.endswith("json") else dataset.GetSpatialRef()
    if found is None:
        return "none"
    if found.IsSame(wanted, ANY_ORDER):
        return "same"
    # GDAL's table is of another edition, in which a datum may have another name, or the axes another order.
    # EPSG has since put a few compound systems on a realisation of ETRS89 in place of ETRS89 itself.
    is_realised = wanted.IsCompound() and codes(wanted) == ["4258", codes(found)[1]]
    is_named_alike = wanted.GetAuthorityName(None) == "ESRI" or codes(found) == codes(wanted) or is_realised
    theirs, ours = figures(wanted), figures(found)
    if (
        is_named_alike
        and len(ours) == len(theirs)
        and all(abs(a - b) < 0.01 for a, b in zip(ours, theirs, strict=True))
    ):
        return "alike"
    return f"other: {codes(found)} {ours} for {codes(wanted)} {theirs}"


def codes(own):
    return [own.GetAuthorityCode(part) for part in ("PROJCS" if own.IsProjected() else "GEOGCS", "VERT_CS")]


def figures(own):
    """A system's radii, and where it puts a place near its origin."""
    flat = own.Clone()
    flat.StripVertical()
    flat.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    terms = dict(term.partition("=")[::2] for term in flat.ExportToProj4().split())
    radii = [flat.GetSemiMajor(), flat.GetSemiMinor()]
    if flat.IsGeographic() or not terms:
        return radii
    base = flat.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    x, y = (
        float(terms.get("+lon_0", terms.get("+lonc", 6 * int(terms.get("+zone", 30)) - 183))),
        float(terms.get("+lat_0", 0)),
    )
    project = osr.CoordinateTransformation(base, flat)
    return radii + list(project.TransformPoint(x + 1, y - math.copysign(2, y))[:2]) if project.this else radii


KINDS = (osr.OSR_CRS_TYPE_PROJECTED, osr.OSR_CRS_TYPE_GEOGRAPHIC_2D, osr.OSR_CRS_TYPE_COMPOUND)
for authority in ("EPSG", "ESRI"):
    for info in osr.GetCRSInfoListFromDatabase(authority):
        code = f"{authority}:{info.code}"
        if info.type in KINDS and (authority == "ESRI" or not info.deprecated):
            terms = authority == "EPSG" and info.type == KINDS[0] and projection(code)
            area = info.west_lon_degree, info.east_lon_degree, info.south_lat_degree, info.north_lat_degree
            print(code, *(places(terms, *area) if terms else []))
print(flush=True)
for line in sys.stdin:
    code, *paths = line.rstrip("\n").split("\t")
    wanted = system(code)
    print(*(verdict(path, wanted) for path in paths), sep="\t", flush=True)
