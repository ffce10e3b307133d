// GeoPackages and the formats that go through GDAL, against what Debian's GDAL reads from them.
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { addLayers } from '../../../src-core/data/infer';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { findType } from '../../../src-core/model/resolve';
import { tighten } from '../../../src-main/shells/cli/tighten';
import { expectSameValue } from '../../support/agreement';
import { errorsIn, quiet } from '../../support/checking';
import { expectedLayers } from '../../support/corpus';
import { reportOf, scanOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';
import { snapshotOf } from '../../support/geopackage';

const expected = ['geopackage/', 'filegdb/', 'flatgeobuf/', 'gml/', 'other/']
  .flatMap(expectedLayers)
  .filter(({ path }) => !path.endsWith('.dbf'));

/** Columns that GDAL adds to every KML layer, whether the file has them or not. */
const KML_EXTRAS =
  /^(timestamp|begin|end|altitudeMode|tessellate|extrude|visibility|drawOrder|icon)$/;
/** Layers with rows that their declared kind of shape does not take. */
const WIDENED = {
  geomcollection2d: 'Geometry',
  geomcollection3d: 'Geometry',
  NoiseContours_majorAirportsIncludingAgglomeration_Lnight: 'MultiPolygon',
  NoiseContours_majorAirportsIncludingAgglomeration_Lden: 'MultiPolygon',
};
const TYPES = {
  Integer: ['int32', 'int16', 'boolean'],
  Integer64: ['int64'],
  Real: ['float64', 'float32', 'decimal'],
  // Where GDAL reads a GML file without a schema, it takes dates for text.
  String: ['text', 'datetime'],
  StringList: ['json'],
  Date: ['date'],
  DateTime: ['datetime'],
  Binary: ['binary'],
};

describe.each([...new Set(expected.map(({ path }) => path))])('%s', (path) => {
  const wantedLayers = expected.filter((layer) => layer.path === path);
  const { file } = wantedLayers[0];

  test('agrees with GDAL, passes its checks and is left as it was', async () => {
    const before = snapshotOf(dirname(file));
    const { layers, diagnostics } = await scanOf({ path: file });
    expect(diagnostics).toEqual([]);
    const added = addLayers(emptyProject('test'), layers, dirname(file));
    const { project } = added;
    expect(added.diagnostics).toEqual([]);

    for (const wanted of wantedLayers) {
      const layer = layers.find(({ schema }) => schema.name === wanted.layer);
      const type = findType(project, wanted.layer);
      expect(layer?.count, wanted.layer).toBe(wanted.count);

      const [shapes] = layer.geometries;
      expect(shapes === undefined).toBe(wanted.geometry === 'None');
      if (shapes) {
        expect(shapes.nulls, wanted.layer).toBe(wanted.nullGeometries);
        expect(shapes.spec.crs, wanted.layer).toBe(wanted.epsg ? `EPSG:${wanted.epsg}` : undefined);
        const kind = wanted.geometry
          .replace(/3D|Measured| /g, '')
          .replace('CurvePolygon', 'Polygon')
          .replace(/(Compound)?Curve/, 'LineString')
          .replace('Surface', 'Polygon');
        if (!kind.startsWith('Unknown')) {
          expect(type.geometry.geometry.type, wanted.layer).toBe(WIDENED[wanted.layer] ?? kind);
          expect(shapes.spec.z ?? false, wanted.layer).toBe(wanted.geometry.includes('3D'));
          expect(shapes.spec.m ?? false, wanted.layer).toBe(wanted.geometry.includes('Measured'));
        }
        const close = wanted.extent?.map((side) => expect.closeTo(side, 5));
        expect(shapes.extent, wanted.layer).toEqual(close);
      }

      for (const { name, type: ogrType, nulls, domain } of wanted.fields) {
        if (path.endsWith('.kml') && KML_EXTRAS.test(name)) continue;
        const field = layer.fields.find((one) => one.name === name);
        expect(TYPES[ogrType], `${wanted.layer}.${name}`).toContain(field?.type);
        expect(field.nulls, name).toBe(nulls);
        if (wanted.firstRow)
          expectSameValue(layer.sample[0][name], wanted.firstRow[name], field.type);

        const rule = wanted.domains?.[domain];
        const property = type.properties.find((one) => one.name === name);
        if (rule) expect(property.propertyType, name).toBe(domain);
        if (rule?.type === 'coded') {
          const codes = property.values.map(({ value, label }) => `${value}=${label ?? ''}`);
          const pairs = Object.entries(rule.values).map(
            ([code, label]) => `${code}=${label ?? ''}`,
          );
          expect(codes.sort()).toEqual(pairs.sort());
        } else if (rule?.type === 'range') {
          expect(property.min).toBe(rule.minInclusive ? rule.min : rule.min + 1);
          expect(property.max).toBe(rule.maxInclusive ? rule.max : rule.max - 1);
        }
      }

      for (const { left, leftFields, right, rightFields, mappingTable } of wanted.relationships ??
        []) {
        const links = findType(project, mappingTable ?? right).properties.map(
          ({ name, references }) => `${name} ${references?.featureType}.${references?.property}`,
        );
        const wantedLinks = mappingTable
          ? [`base_id ${left}.${leftFields}`, `related_id ${right}.${rightFields}`]
          : [`${rightFields} ${left}.${leftFields}`];
        expect(links).toEqual(expect.arrayContaining(wantedLinks));
      }
    }

    expect(await errorsIn(project, dirname(file))).toEqual([]);
    const tightened = await tighten(project, dirname(file), quiet);
    expect(await errorsIn(tightened.project, dirname(file))).toEqual([]);
    expect(snapshotOf(dirname(file))).toEqual(before);
  });
});

test('unsigned 64-bit numbers of FlatGeobuf keep every digit', async () => {
  const [{ file }] = expectedLayers('flatgeobuf/all-column-types');
  const { layers } = await scanOf({ path: file });
  expect(layers[0].sample[0].ulong).toBe('18446744073709551615');
});

test('a geodatabase gives its aliases as titles', async () => {
  const [{ file }] = expectedLayers('filegdb/domains-relationships');
  const { layers } = await scanOf({ path: `${file}/a00000001.gdbtable`, layer: 'LR_SRM_WA' });
  expect(layers[0].source.path).toBe(file);
  expect(layers[0].schema.title).toBe('Water Agreement');
  expect(layers[0].schema.properties.find(({ name }) => name === 'ANCESTOR_ID')).toEqual({
    name: 'ANCESTOR_ID',
    title: 'Ancestor Id',
    type: 'int32',
    required: true,
    default: 0,
  });
});

test.each([
  ['MapInfo File', 'places.tab'],
  ['OpenFileGDB', 'places.gdb'],
  ['GML', 'places.gml'],
  ['LIBKML', 'places.kmz'],
])('%s that GDAL wrote has the rows of its shapefile', async (driver, name) => {
  const [{ file, count, extent, firstRow }] = expectedLayers('shapefile/ne-countries');
  const path = join(folderForTest(), name);
  const flags = ['-f', driver, '-nlt', 'MULTIPOLYGON', '-unsetFieldWidth'];
  execFileSync('ogr2ogr', [...flags, path, file], { stdio: 'pipe' });
  const layer = await reportOf({ path });
  expect(layer.count).toBe(count);
  expect(layer.geometries[0].spec).toMatchObject({ type: 'MultiPolygon', crs: 'EPSG:4326' });
  expect(layer.geometries[0].extent).toEqual(extent.map((side) => expect.closeTo(side, 4)));
  expect(layer.sample[0].iso_a3).toBe(firstRow.iso_a3);
  // GDAL's XSD declares a decimal, which is a string of digits.
  expect(Number(layer.sample[0].gdp_md_est)).toBe(firstRow.gdp_md_est);
});
