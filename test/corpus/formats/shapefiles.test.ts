import { execFileSync } from 'node:child_process';
import type { Geometry, Polygon, Position } from 'geojson';
import { describe, expect, test } from 'vitest';
import { encodingNamed } from '../../../src-main/pipeline/encoding/names';
import { expectedLayers, type ExpectedField } from '../../support/corpus';
import { readLayer, reportOf } from '../../support/layers';

const layers = expectedLayers('shapefile/');
const TYPES: Record<string, string> = {
  String: 'text',
  Integer: 'int32',
  Integer64: 'int64',
  Real: 'float64',
  Date: 'date',
};

/** Prints each layer's geometries with their measures. Debian's own Python has the bindings. */
const READ_WITH_GDAL = `
import json, sys
from osgeo import gdal, ogr
def faces(shape):
    if shape.GetGeometryName() in ('TRIANGLE', 'POLYGON'): return [shape]
    return [face for part in shape for face in faces(part)]
def measures(shape):
    parts = [m for part in shape for m in measures(part)] if shape.GetGeometryCount() else []
    return parts or [shape.GetM(at) for at in range(shape.GetPointCount())]
def plain(shape):
    if not shape or shape.IsEmpty(): return [None, []]
    if shape.GetGeometryName() in ('TIN', 'GEOMETRYCOLLECTION'):
        rings = lambda polygon: [ring.GetPoints() for ring in polygon]
        return [{'type': 'MultiPolygon', 'coordinates': [rings(one) for one in faces(shape)]}, []]
    found = measures(shape) if shape.IsMeasured() else []
    return [json.loads(shape.ExportToJson(['SIGNIFICANT_FIGURES=17'])), found]
def read(path, name):
    if path.endswith('.zip'): path = '/vsizip/' + path
    else:
        # GDAL needs an index, and must not write one into the corpus.
        copy = '/vsimem/' + name + '/' + name
        for extension in ('.shp', '.dbf'):
            for spelling in (extension, extension.upper()):
                try: gdal.FileFromMemBuffer(copy + extension, open(path[:-4] + spelling, 'rb').read())
                except FileNotFoundError: pass
        gdal.SetConfigOption('SHAPE_RESTORE_SHX', 'YES')
        path = copy + '.shp'
    data = ogr.Open(path)
    gdal.SetConfigOption('SHAPE_RESTORE_SHX', 'NO')
    return [plain(feature.GetGeometryRef()) for feature in data.GetLayerByName(name)]
print(json.dumps([read(*layer) for layer in json.load(sys.stdin)]))
`;

const readByGdal: [Geometry | null, number[]][][] = JSON.parse(
  execFileSync('/usr/bin/python3', ['-c', READ_WITH_GDAL], {
    input: JSON.stringify(layers.map(({ file, layer }) => [file, layer])),
    maxBuffer: 1 << 28,
    encoding: 'utf8',
  }),
);

function typeOf({ dbfType, type, width, precision }: ExpectedField): string {
  if (dbfType === 'L') return 'boolean';
  // GDAL reads whole numbers of more than 18 digits as reals, which rounds them.
  return dbfType === 'N' && precision === 0 && width > 18 ? 'int64' : TYPES[type]!;
}

/** To 13 digits, because GDAL's GeoJSON tidies the last ones. */
function rounded(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(rounded);
  return typeof value === 'number' ? Number(value.toPrecision(13)) + 0 : value;
}

const outline = (shape: Geometry | null) =>
  shape && [shape.type, rounded((shape as { coordinates: Position[] }).coordinates)];

describe.each(layers.map((layer, index) => ({ ...layer, index })))('$path $layer', (expected) => {
  const source = { path: expected.file, layer: expected.layer };

  test('count, extent, CRS and fields agree', async () => {
    const { count, fields, geometries, schema, sample } = await reportOf(source);
    const [{ extent, nulls, spec }] = geometries as [(typeof geometries)[0]];
    expect([count, nulls, extent ?? null]).toEqual([
      expected.count,
      expected.nullGeometries,
      expected.extent,
    ]);
    const esriCode = expected.path.includes('stateplane-arizona') ? 'ESRI:102649' : undefined;
    expect(spec.crs).toBe(expected.epsg ? `EPSG:${expected.epsg}` : esriCode);
    if (expected.geometry !== 'Unknown (any)') {
      expect([!!spec.z, !!spec.m]).toEqual([
        /3D/.test(expected.geometry),
        /Measured/.test(expected.geometry),
      ]);
    }
    if (expected.encoding) {
      const family = (name?: string) => encodingNamed(name!)?.replace('ISO-8859-1', 'windows-1252');
      expect(family(schema.encoding)).toBe(family(expected.encoding));
    }

    expect(fields).toHaveLength(expected.fields.length);
    expected.fields.forEach((field, index) => {
      const ours = fields[index]!;
      const isNamed = ({ name }: ExpectedField) => name === field.name;
      const isRepeat = expected.fields.findIndex(isNamed) < index;
      expect([ours.name, ours.type]).toEqual([
        isRepeat ? `${field.name}_2` : field.name,
        typeOf(field),
      ]);
      // GDAL reads logicals as text, and its first row keeps the last of two equal names.
      if (field.dbfType === 'L') return;
      expect(ours.nulls, field.name).toBe(field.nulls);
      if (!expected.firstRow || expected.fields.findLastIndex(isNamed) > index) return;
      const value = sample[0]![ours.name];
      const isRounded = field.type === 'Real' && value !== null;
      expect(isRounded ? Number(value) : value, field.name).toEqual(expected.firstRow[field.name]);
    });
  });

  test('text, shapes and measures are those that GDAL reads', async () => {
    const { rows, shapes, measures, codes } = await readLayer(source);
    expect(codes).not.toContain('undecodable-text');
    if (expected.textSample) {
      const { row, field, value } = expected.textSample;
      expect(rows[row]![expected.fields.findIndex(({ name }) => name === field)]).toBe(value);
    }
    const theirs = readByGdal[expected.index]!;
    if (expected.path.includes('uppercase-extensions')) {
      // Its rings are wound wrongly, so GDAL takes the hole for the outer ring: an invalid shape.
      expect(codes).toContain('ring-direction');
      (theirs[3]![0] as Polygon).coordinates.reverse();
    }
    expect(shapes.map(outline)).toEqual(theirs.map(([shape]) => outline(shape)));
    expect(measures).toEqual(
      theirs.flatMap(([, found]) => found.map((m) => (m < -1e38 ? NaN : m))),
    );
  });
});

test('a 64-bit integer that GDAL rounds keeps its digits', async () => {
  const { fields } = await reportOf({
    path: expectedLayers('shapefile/int64-multipatch')[0]!.file,
  });
  expect(fields.find(({ name }) => name === 'LONGFIELD')?.max).toBe('9223372036854775800');
});
