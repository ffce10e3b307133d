// Files that GIS people have and that are not read: what each is, and the way out.
/* eslint-disable no-control-regex -- the first bytes of binary files */
import { extensionOf } from '../pipeline/files/folder';
import { HoldsNoData } from '../pipeline/format';

interface Kind {
  what: string;
  extensions: string;
  /** Its first bytes, read as Latin-1. */
  signature?: RegExp;
  wayOut: string;
}

const VIA_QGIS = 'Open it in QGIS and export the layers that you need as a GeoPackage.';
const FROM_ARCGIS =
  'Import the geodatabase or service behind it, or an XML workspace document exported from ArcGIS.';

const KINDS: Kind[] = [
  { what: 'an ArcGIS layer file', extensions: 'lyrx lyr lpk lpkx', wayOut: FROM_ARCGIS },
  { what: 'an ArcGIS map or project', extensions: 'aprx mxd mapx ppkx mpkx', wayOut: FROM_ARCGIS },
  { what: 'an ArcGIS database connection', extensions: 'sde', wayOut: FROM_ARCGIS },
  {
    what: 'an Access database or personal geodatabase',
    extensions: 'mdb accdb',
    signature: /^\0\x01\0\0Standard (?:Jet|ACE) DB/,
    wayOut: 'Export its tables as a File Geodatabase, or to Excel.',
  },
  { what: 'an ArcInfo export file', extensions: 'e00', wayOut: VIA_QGIS },
  {
    what: 'a CAD drawing',
    extensions: 'dxf dwg dgn',
    signature: /^AC10\d\d\0|^\s*0\r?\nSECTION\r?\n/,
    wayOut: VIA_QGIS,
  },
  {
    what: 'a raster',
    extensions: 'tif tiff jp2 ecw sid img nc hgt dem grib grb png jpg jpeg',
    signature: /^(?:II[*+]\0|MM\0[*+]|\x89PNG|\xff\xd8\xff|\x89HDF|ncols\s+\d+\s+nrows)/i,
    wayOut: 'It has cells, not features. To get shapes from it, use Polygonize in QGIS.',
  },
  {
    what: 'a point cloud',
    extensions: 'las laz e57',
    signature: /^LASF/,
    wayOut: 'Export the points that you need from QGIS or PDAL as a GeoPackage.',
  },
  {
    what: 'a set of map tiles',
    extensions: 'mbtiles pmtiles mvt tpk tpkx vtpk',
    wayOut: 'Import the data that the tiles were made from.',
  },
  { what: 'an OpenStreetMap extract', extensions: 'osm pbf', wayOut: VIA_QGIS },
  {
    what: 'an archive other than a zip',
    extensions: '7z rar tar gz tgz bz2 xz',
    signature: /^(?:7z\xbc\xaf|Rar!|\x1f\x8b)/,
    wayOut: 'Unpack it, and import the folder.',
  },
  {
    what: 'a document',
    extensions: 'pdf doc docx odt',
    signature: /^%PDF-/,
    wayOut: 'Copy its table, and paste that into Import.',
  },
];

export function refuseKnownKind(name: string, start: string): void {
  const kind =
    KINDS.find(({ extensions }) => extensions.split(' ').includes(extensionOf(name))) ??
    KINDS.find(({ signature }) => signature?.test(start));
  if (kind) throw new HoldsNoData(`${name} is ${kind.what}, which is not read. ${kind.wayOut}`);
}
