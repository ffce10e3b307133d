// CSV, GeoJSON, DBF and Excel files that other programs wrote.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSameValue } from '../../support/agreement';
import { expectedLayers } from '../../support/corpus';
import { readLayer, reportOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';

const TYPES = {
  String: 'text',
  Integer: 'int32',
  Integer64: 'int64',
  Real: 'float64',
  DateTime: 'datetime',
  Time: 'time',
};

/** Where we do better than GDAL: the type, the nulls and the first value. */
const BETTER = {
  '2012 pop estimate': ['int32', 0, 4026],
  STATE_FIPS: ['text', 0, '01'],
  WAARNEMINGDATUM: ['date', 0, '2022-01-01'],
  HDI: ['float64', 130, null],
  urban_pop: ['int32', 9, 8609463],
  unemployment: ['float64', 63, null],
  pop_growth: ['float64', 9, 3.18320145523634],
  literacy: ['float64', 143, null],
};
/** Read as geometry, or left out for having neither name nor values. */
const NO_FIELD = /^(?:WKT|the_geom.*|field_\d+)$/;

test.each(['csv/', 'geojson/', 'other/dbf-'].flatMap(expectedLayers))(
  '$path agrees with GDAL or betters it',
  async (wanted) => {
    const source = { path: wanted.file };
    const { schema, count, fields, geometries, sample } = await reportOf(source);
    expect([schema.name, count]).toEqual([wanted.layer, wanted.count]);
    expect(geometries.length > 0).toBe(wanted.geometry !== 'None');
    if (geometries[0]) {
      const { nulls, extent, spec } = geometries[0];
      expect([nulls, extent]).toEqual([
        wanted.nullGeometries,
        wanted.extent?.map((side) => expect.closeTo(side, 8)),
      ]);
      // GDAL does not read the SRID in this file's shapes.
      const epsg = wanted.path.startsWith('csv/populated-places') ? 4326 : wanted.epsg;
      expect(spec.crs).toBe(epsg ? `EPSG:${epsg}` : undefined);
    }

    const theirs = wanted.fields.filter(({ name }) => !NO_FIELD.test(name));
    // GDAL takes numeric feature ids for row numbers.
    const ids = wanted.path.startsWith('geojson/roads') ? ['id'] : [];
    expect(fields.map(({ name }) => name).sort()).toEqual(
      [...ids, ...theirs.map(({ name }) => name)].sort(),
    );
    for (const { name, type, nulls } of theirs) {
      const ours = fields.find((field) => field.name === name)!;
      const [wantedType, wantedNulls, first] = BETTER[name] ?? [
        TYPES[type],
        nulls,
        wanted.firstRow![name],
      ];
      expect([ours.type, ours.nulls], name).toEqual([wantedType, wantedNulls]);
      expectSameValue(sample[0]![name], first, ours.type);
    }
    if (wanted.textSample) {
      const { row, field, value } = wanted.textSample;
      expect((await readLayer(source, { rows: [row], columns: [field] })).rows).toEqual([[value]]);
    }
  },
);

function converted(file: string, name: string, ...options: string[]) {
  const path = join(folderForTest(), name);
  execFileSync('ogr2ogr', [path, file, ...options], { stdio: 'pipe' });
  return readLayer({ path });
}

const rounded = (value: unknown) =>
  JSON.parse(JSON.stringify(value), (_, one) =>
    typeof one === 'number' ? +one.toPrecision(9) : one,
  );

test.each(['ne-countries', 'ne-rivers', 'polygonzm', 'multipointm', 'null-shapes'])(
  'the shapes of %s survive GDAL’s WKT and GeoJSON',
  async (dataset) => {
    const { file } = expectedLayers(`shapefile/${dataset}/`)[0]!;
    const { shapes, measures } = await readLayer({ path: file });
    const wkt = await converted(
      file,
      't.csv',
      '-lco',
      'GEOMETRY=AS_WKT',
      '-sql',
      `SELECT FID AS n FROM "${expectedLayers(`shapefile/${dataset}/`)[0]!.layer}"`,
    );
    expect(rounded([wkt.shapes, wkt.measures])).toEqual(rounded([shapes, measures]));
    expect(rounded((await converted(file, 't.geojson')).shapes)).toEqual(rounded(shapes));
  },
);

test('a workbook and line-delimited GeoJSON from GDAL hold what their CSV does', async () => {
  const { file } = expectedLayers('csv/cycle-hire-xy')[0]!;
  const { rows, shapes } = await readLayer({ path: file });
  const options = ['AUTODETECT_TYPE=YES', 'X_POSSIBLE_NAMES=X', 'Y_POSSIBLE_NAMES=Y'].flatMap(
    (one) => ['-oo', one],
  );
  expect(await converted(file, 't.xlsx', ...options)).toMatchObject({ rows, shapes });
  expect((await converted(file, 't.geojsonl', ...options)).rows).toEqual(rows);
});
