import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { valueAt } from '../../../src-core/data/batch/column';
import { geometryAt } from '../../../src-core/geometry/column';
import { designedValueAt } from '../../../src-core/data/mapping/structured';
import { sampleFeatures } from '../../../src-core/data/sample';
import type { GmlPlan } from '../../../src-core/formats/gml/target';
import { finishDesign } from '../../../src-core/importing/finish';
import { ImportNotes } from '../../../src-core/importing/notes';
import { gmlVersionOf } from '../../../src-core/formats/xsd/versions';
import type { Project, Property } from '../../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../../src-core/model/resolve';
import { convertValue, keyOf } from '../../../src-core/values/convert';
import { allCrs } from '../../../src-main/crs/catalog';
import { withOutgoingTables } from '../../../src-main/sources/outgoing-tables';
import { srsOf } from '../../../src-main/formats/gml/write/srs';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { expectedLayers } from '../../support/corpus';
import { readText } from '../../support/designs';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { filledModels, unnamedDifferences } from '../../support/file-round-trips';
import { imported } from '../../support/imported';
import { validateGml } from '../../support/xmllint';

const VERSIONS = ['3.2', '3.1', '2'] as const;
type Version = (typeof VERSIONS)[number];

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-gml-'));
afterAll(() => rmSync(folder, { recursive: true }));
const quiet = { progress() {} };
let count = 0;

async function exported(design: Project, gml: Version, baseDir = folder, withData = true) {
  const namespace = { prefix: 'app', uri: `urn:test:${++count}` };
  const project = { ...design, namespace, exports: { gml: { gml } } };
  const path = join(folder, `${count}.gml`);
  const job = { project, baseDir, format: 'gml', path, withData, keepRejects: true, protect: [] };
  const result = await exportFiles(job, quiet);
  expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return { ...result, path, project, baseDir, text: readFileSync(path, 'utf8') };
}

function sourceOf(features: { values: object; geometry?: object | null }[]) {
  const path = join(folder, `${++count}.geojson`);
  const all = features.map(({ values, geometry = null }) => ({
    type: 'Feature',
    properties: values,
    geometry,
  }));
  writeFileSync(path, JSON.stringify({ type: 'FeatureCollection', features: all }));
  return { path };
}

function python(script: string, input: unknown) {
  const code = `import json, sys\nfrom osgeo import gdal, ogr, osr\n${script}`;
  const options = {
    input: JSON.stringify(input),
    encoding: 'utf8',
    maxBuffer: 1 << 30,
    stdio: 'pipe',
  } as const;
  return JSON.parse(execFileSync('/usr/bin/python3', ['-c', code], options));
}

/** For each file: its layers, their rows, and in each the fields as text and the shapes as rings. */
const READ = `
gdal.SetConfigOption('GML_DOWNLOAD_WFS_SCHEMA', 'NO')
def rings(shape):
    if shape.GetGeometryCount() == 0: return [shape.GetPoints()] if shape.GetPointCount() else []
    return [ring for part in shape for ring in rings(part)]
def field(feature, index):
    value = feature.GetField(index)
    spell = lambda one: None if one is None else str(one)
    return [spell(one) for one in value] if isinstance(value, list) else spell(value)
def row(feature):
    values = {feature.GetFieldDefnRef(i).name: field(feature, i) for i in range(feature.GetFieldCount())}
    for i in range(feature.GetGeomFieldCount()):
        shape = feature.GetGeomFieldRef(i)
        values[feature.GetGeomFieldDefnRef(i).name] = None if shape is None else rings(shape)
    return values
def layers(path):
    data = gdal.OpenEx(path, open_options=['WRITE_GFS=NO', 'EMPTY_AS_NULL=NO'])
    all = [data.GetLayer(i) for i in range(data.GetLayerCount())]
    return {layer.GetName(): [row(feature) for feature in layer] for layer in all}
print(json.dumps([layers(path) for path in json.load(sys.stdin)]))`;

function ringsOf(shape): number[][][] {
  if (shape.geometries) return shape.geometries.flatMap(ringsOf);
  const depth = {
    Point: 0,
    MultiPoint: 0,
    LineString: 1,
    MultiLineString: 1,
    Polygon: 1,
    MultiPolygon: 1,
  };
  const parts = shape.type.startsWith('Multi') ? shape.coordinates : [shape.coordinates];
  if (depth[shape.type as 'Point'] === 0) return parts.map((point: number[]) => [point]);
  return shape.type.endsWith('Polygon') ? parts.flat() : parts;
}

/** One spelling for a value of ours and for GDAL's text of it. */
function canonical(value, property: ResolvedProperty): unknown {
  const { type, precision = 0 } = property;
  if (value === null || value === undefined) return null;
  if (Array.isArray(value))
    return value.length > 0 ? value.map((one) => canonical(one, property)) : null;
  // GDAL drops the white space around a text, and reads short decimals as doubles.
  if (type === 'text' || type === 'json') return String(value).trim();
  if (type === 'float32') return Math.fround(Number(value));
  if (type === 'float64' || (type === 'decimal' && precision <= 15)) return Number(value);
  // It also has a spelling of its own for moments, and rounds them to milliseconds.
  const text = /^date/.test(type)
    ? value
        .replaceAll('/', '-')
        .replace(/(:[\d.]+[+-]\d\d)$/, '$1:00')
        .replace(/\.\d{4,}/, (part: string) => Number(part).toFixed(3).slice(1))
    : value;
  const converted = convertValue(text, type);
  return converted.ok ? keyOf(converted.value, type) : value;
}

/** GDAL's quick reading of coordinates can be off in the last bits. */
function areClose(a, b): boolean {
  if (typeof a === 'number') return Math.abs(a - b) <= 1e-15 * Math.abs(a);
  return Array.isArray(a) && a.length === b?.length && a.every((one, at) => areClose(one, b[at]));
}

async function expectSameRows(outputs: Awaited<ReturnType<typeof exported>>[], gml: Version) {
  const read = python(
    READ,
    outputs.map(({ path }) => path),
  );
  const faults: string[] = [];
  for (const [at, output] of outputs.entries()) {
    const { features } = planFor('gml', output.project, { settings: { gml } }) as GmlPlan;
    await withOutgoingTables(output, features, quiet, async (deliveries) => {
      for (const { type, name, members } of features) {
        if (!type.source) continue;
        const theirs = [...(read[at][name] ?? [])];
        const label = `${type.source?.path} ${name}`;
        if (theirs.length !== deliveries.get(type.name)!.count)
          faults.push(`${label}: ${theirs.length} rows`);
        const differing = new Map<string, string>();
        for await (const batch of deliveries.get(type.name)!.batches()) {
          for (let index = 0; index < batch.length; index++) {
            const row = theirs.shift() ?? {};
            type.properties.forEach((property, place) => {
              const column = batch.columns.get(property.name)!;
              const found = row[members[place]!] ?? null;
              const pair =
                column.kind === 'geometry'
                  ? [valueAt(column, index) && ringsOf(geometryAt(column, index)), found]
                  : [designedValueAt(property, column, index), found].map((one) =>
                      canonical(one, property),
                    );
              const [ours, gdal] = pair.map((one) => JSON.stringify(one));
              if (ours !== gdal && !(column.kind === 'geometry' && areClose(pair[0], pair[1])))
                differing.set(
                  property.name,
                  `${label}.${property.name}: ${ours!.slice(0, 80)} read as ${gdal!.slice(0, 80)}`,
                );
            });
          }
        }
        faults.push(...differing.values());
      }
    });
  }
  expect(faults).toEqual([]);
}

const isShape = ({ type, propertyType }: Property, { propertyTypes }: Project) =>
  (type ?? propertyTypes?.find(({ name }) => name === propertyType)?.type) === 'geometry';

describe.each(VERSIONS)('GML %s', (gml) => {
  it('of real data is valid, and GDAL reads the same rows and coordinates', async () => {
    const files = [...new Set(expectedLayers('').map(({ file }) => file))];
    const spread =
      /all-geometry-types|mixed-crs|column-types|polygon|multipoint|nc-counties|trio|japan|custom/;
    const outputs = [];
    for (const file of files.filter((one) => gml === '3.2' || spread.test(one))) {
      outputs.push(await exported((await imported(file)).project, gml, dirname(file)));
    }
    expect
      .soft(
        outputs.flatMap(({ diagnostics }) =>
          diagnostics.filter(({ code }) => code === 'rows-rejected').map(({ message }) => message),
        ),
      )
      .toEqual([]);
    expect.soft(validateGml(outputs.map(({ path }) => path))).toBe('');
    await expectSameRows(outputs, gml);
  }, 300_000);

  it('with inheritance, nesting and lists opens in GDAL with every layer and its CRS', async () => {
    const baseDir = resolve('examples/lindenbrook');
    const town = JSON.parse(readFileSync(join(baseDir, 'lindenbrook.ftype.json'), 'utf8'));
    const values = { id: 1, code: 'AB.1', floors: [1, 2], address: { street: 'Dam' } };
    const featureTypes = CADASTRE.featureTypes.map((type) =>
      type.name === 'parcel' ? { ...type, source: sourceOf([{ values }]) } : type,
    );
    const outputs = [
      await exported(town, gml, baseDir),
      await exported({ ...CADASTRE, featureTypes }, gml),
    ];
    expect(validateGml(outputs.map(({ path }) => path))).toBe('');
    await expectSameRows(outputs.slice(0, 1), gml);
    expect(python(READ, [outputs[1]!.path])[0].parcel).toMatchObject([
      { floors: ['1', '2'], address_street: 'Dam' },
    ]);
    const summary = execFileSync('ogrinfo', ['-ro', '-so', outputs[0]!.path, 'district'], {
      encoding: 'utf8',
    });
    expect(summary).toMatch(/Multi Polygon.*"EPSG",28992/s);
    const { featureTypes: again } = (await imported(outputs[0]!.path)).project;
    expect(
      again
        .map(({ name }) => name)
        .sort()
        .join(),
    ).toBe('building,district,park,street,tree,water');
    expect(again[0]!.properties.at(-1)!.geometry).toEqual({
      type: 'MultiPolygon',
      crs: 'EPSG:28992',
    });
  }, 60_000);

  it('of random designs is valid, empty and with sample rows', async () => {
    const outputs = [];
    for (const random of randomProjects(40)) {
      const { project } = finishDesign(random, new ImportNotes('random'));
      const featureTypes = resolveTypes(project).map((type) => ({
        ...type.declared,
        // Samples have one shape each.
        properties: type.declared.properties.map((one) => ({
          ...one,
          ...(isShape(one, project) && { required: false }),
        })),
        ...(!type.abstract && { source: sourceOf(sampleFeatures(type, { count: 3 }).features) }),
      }));
      // Sample shapes are in degrees, whatever the design's CRS.
      const text = JSON.stringify({ ...project, featureTypes }).replace(
        /"crs":"[^"]*"/g,
        '"crs":"EPSG:4326"',
      );
      outputs.push(
        await exported(JSON.parse(text), gml),
        await exported(project, gml, folder, false),
      );
    }
    expect(validateGml(outputs.map(({ path }) => path))).toBe('');
    expect(outputs.reduce((sum, { rows }) => sum + rows, 0)).toBeGreaterThan(50);
  }, 120_000);

  it('holds nil, lists, nesting and relations, and sets aside what XML cannot hold', async () => {
    const properties: Property[] = [
      { name: 'id', type: 'int64' },
      { name: 'note', nillable: true },
      { name: 'floors', type: 'int16', maxOccurs: 3 },
      { name: 'address', properties: [{ name: '1st line' }, { name: 'since', type: 'datetime' }] },
      { name: 'parent', type: 'int64', references: { featureType: 'a', property: 'id' } },
    ];
    const rows = [
      {
        id: '9007199254740993',
        floors: [1, 2],
        address: { '1st line': '<&>\r', since: '2024-02-29' },
      },
      { id: '2', note: 'ok', parent: '9007199254740993' },
      { id: '3', note: 'bell\u0007' },
      { id: '4', address: { '1st line': '\uffff' } },
      { id: '5', address: { unknown: 1 } },
      { id: '6', parent: '3' },
    ];
    const source = sourceOf(rows.map((values) => ({ values })));
    const output = await exported(
      projectOf({ name: 'a', primaryKey: ['id'], source, properties }),
      gml,
    );
    expect(output).toMatchObject({ rows: 2, rejected: 4 });
    expect(output.text.replace(/\n *|app:/g, '')).toContain(
      '<id>9007199254740993</id><note xsi:nil="true"/><floors>1</floors><floors>2</floors><address>' +
        '<_1st_line>&lt;&amp;&gt;&#13;</_1st_line><since>2024-02-29T00:00:00</since></address></a>',
    );
    expect(validateGml([output.path])).toBe('');
    writeFileSync(output.path, output.text.replace(':parent>9', ':parent>8'));
    expect(validateGml([output.path])).toContain('a_parent_ref');
  });

  it('keeps the geometry in its place, under names that XML allows', async () => {
    const geometry = { type: 'Point' as const, crs: 'EPSG:4326' };
    const properties = [{ name: '220_1_hsi' }, { name: 'geom', geometry }, { name: 'road name' }];
    const design = projectOf({ name: 'road', properties });
    const values = { _220_1_hsi: 'x', road_name: 'y' };
    const source = sourceOf([
      { values, geometry: { type: 'Point', coordinates: [136.88, 35.17] } },
    ]);
    const { project } = await readText(
      planFor('xsd', design, { settings: { gml } }).write(),
      'a.xsd',
    );
    const { text, path } = await exported(projectOf({ ...project.featureTypes[0]!, source }), gml);

    expect(text.match(/(?<=^ {6}<app:)\w+/gm)).toEqual(['_220_1_hsi', 'geom', 'road_name']);
    expect(text).toMatch(
      gml === '2' ? /epsg\.xml#4326">.*>136.88,35.17</ : /EPSG::4326">.*>35.17 136.88</,
    );
    expect(validateGml([path])).toBe('');
    const [again] = (await imported(path)).project.featureTypes;
    expect(again!.properties.map(({ name }) => name).slice(-3)).toEqual([
      '_220_1_hsi',
      'geom',
      'road_name',
    ]);
  }, 60_000);
});

it('names what an import of the document will miss', async () => {
  const unnamed: string[] = [];
  let compared = 0;
  const newFolder = () => mkdtempSync(join(folder, 'model-'));
  for (const [number, model] of filledModels(60, newFolder).entries()) {
    const { project } = finishDesign(model.project, new ImportNotes('random'));
    const { path, rows, diagnostics } = await exported(project, '3.2', model.folder);
    if (rows === 0) continue;
    compared++;
    const lost = await unnamedDifferences('gml', project, path, diagnostics);
    unnamed.push(...lost.map((text) => `model ${number}: ${text}`));
  }
  expect(compared).toBeGreaterThan(30);
  expect(unnamed).toEqual([]);
}, 300_000);

it.each([
  ['date', ['2020-01-01', '2021-02-03']],
  ['datetime', ['2020-01-01T10:00:00', '2021-02-03T11:00:00']],
  ['time', ['10:00:00', '11:00:00']],
])('keeps every value of a repeated %s, for us and for GDAL', async (type, visits) => {
  const source = sourceOf([{ values: { visits } }]);
  const properties = [{ name: 'visits', type, maxOccurs: 'unbounded' }];
  const { path } = await exported(projectOf({ name: 't', source, properties }), '3.2');
  expect(JSON.parse((await imported(path, 1)).rows[0].visits)).toEqual(visits);
  expect(python(READ, [path])[0].t[0].visits).toEqual(visits);
});

it('puts north first in just the systems where GDAL expects it', () => {
  const codes = allCrs().filter(({ code }, index) => code.startsWith('EPSG') && index % 3 === 0);
  const expected: (boolean | null)[] = python(
    `def north_first(code):
    crs = osr.SpatialReference()
    if crs.ImportFromEPSG(code) != 0: return None
    return bool(crs.EPSGTreatsAsLatLong() or crs.EPSGTreatsAsNorthingEasting())
print(json.dumps([north_first(code) for code in json.load(sys.stdin)]))`,
    codes.map(({ code }) => Number(code.slice(5))),
  );
  const wrong = codes.filter(({ code }, index) => {
    const { name, isNorthFirst } = srsOf(code, gmlVersionOf({}));
    return name!.startsWith('urn') && isNorthFirst !== (expected[index] ?? isNorthFirst);
  });
  expect(wrong.map(({ code }) => code)).toEqual([]);
  expect(expected.filter(Boolean).length).toBeGreaterThan(500);
}, 60_000);
