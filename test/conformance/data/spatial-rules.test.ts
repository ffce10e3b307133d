import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Geometry } from 'geojson';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { spatialFindings } from '../../../src-core/data/check/spatial';
import { findTarget } from '../../../src-core/formats/registry';
import type { FeatureType, Project } from '../../../src-core/model/project';
import type { FeatureRule } from '../../../src-core/model/rules';
import { checkRows } from '../../../src-main/jobs/check-rows';
import { withTypeData } from '../../../src-main/sources/type-data';
import { quiet } from '../../support/checking';
import { startPostgres, type Postgres } from '../../support/postgres';
import { latticeShapes, mosaic, offendersInPostgis, seeded } from '../../support/spatial';

const SEEDS = [1];
const RULES: [table: string, rule: Omit<FeatureRule, 'name'>][] = [
  ['cells', { spatial: 'no-overlap' }],
  ['cells', { spatial: 'no-overlap', tolerance: 0.3 }],
  ['cells', { spatial: 'no-overlap', when: 'kind > 0' }],
  ['cells', { spatial: 'no-gaps' }],
  ['cells', { spatial: 'no-gaps', tolerance: 0.3 }],
  ['cells', { spatial: 'no-gaps', when: 'kind > 0' }],
  ['cells', { spatial: 'within', of: 'zones' }],
  ['cells', { spatial: 'within', of: 'zones', tolerance: 0.7 }],
  ['cells', { spatial: 'within', of: 'zones_in_degrees' }],
  ['blocks', { spatial: 'no-overlap' }],
  ['blocks', { spatial: 'no-overlap', of: 'yards' }],
  ['blocks', { spatial: 'within', of: 'yards' }],
  ['yards', { spatial: 'no-gaps' }],
  ['lines', { spatial: 'no-overlap' }],
  ['lines', { spatial: 'no-overlap', of: 'blocks' }],
  ['lines', { spatial: 'no-crossing' }],
  ['lines', { spatial: 'no-crossing', tolerance: 0.77 }],
  ['lines', { spatial: 'no-crossing', of: 'blocks' }],
  ['lines', { spatial: 'no-dangles' }],
  ['lines', { spatial: 'no-dangles', tolerance: 0.77, when: 'kind > 0' }],
  ['lines', { spatial: 'no-dangles', of: 'points' }],
  ['lines', { spatial: 'within', of: 'zones' }],
  ['points', { spatial: 'no-overlap' }],
  ['points', { spatial: 'no-overlap', of: 'blocks' }],
  ['points', { spatial: 'within', of: 'blocks' }],
];

let postgres: Postgres;
const folder = mkdtempSync(join(tmpdir(), 'ftstudio-spatial-'));
beforeAll(async () => {
  postgres = await startPostgres();
  postgres.run('CREATE EXTENSION postgis; ALTER DATABASE postgres SET jit = off');
});
afterAll(() => {
  postgres.stop();
  rmSync(folder, { recursive: true });
});

function typeOf(name: string, crs = 'EPSG:28992'): FeatureType {
  return {
    name,
    primaryKey: ['id'],
    properties: [
      { name: 'id', type: 'int32' },
      { name: 'kind', type: 'int32' },
      { name: 'geom', type: 'geometry', geometry: { type: 'Geometry', crs } },
    ],
    rules: RULES.flatMap(([table, rule], at) =>
      table === name ? { name: `rule_${at}`, ...rule } : [],
    ),
  };
}

describe.each(SEEDS)('random shapes of seed %i', (seed) => {
  const random = seeded(seed);
  const layers: Record<string, Geometry[]> = {
    cells: mosaic(random, 12),
    zones: mosaic(random, 4, 28),
    blocks: latticeShapes(random, 'polygon', 90, 45),
    yards: latticeShapes(random, 'polygon', 260, 45),
    lines: latticeShapes(random, 'line', 160, 36),
    points: latticeShapes(random, 'point', 160, 36),
  };
  const types = [
    ...Object.keys(layers).map((name) => typeOf(name)),
    typeOf('zones_in_degrees', 'EPSG:4289'),
  ];
  const withSources = (sourceOf: (type: FeatureType) => FeatureType['source']): Project => ({
    formatVersion: 1,
    name: 'random',
    featureTypes: types.map((type) => ({ ...type, source: sourceOf(type) })),
  });
  const inFiles = withSources(({ name, properties }) => ({
    path: `${name}-${seed}.csv`,
    crs: properties[2].geometry.crs,
  }));
  let queries: string[];

  beforeAll(() => {
    const script = findTarget('postgis').plan(inFiles, { settings: {} }).write();
    postgres.run(`DROP TABLE IF EXISTS ${types.map(({ name }) => name)}; ${script}`);
    queries = script.split('\n-- The rule ').slice(1);
    for (const [name, shapes] of Object.entries(layers)) {
      const rows = shapes.map(
        (shape, at) =>
          `(${at + 1}, nullif(${at % 7}, 6), ST_SetSRID(ST_GeomFromGeoJSON('${JSON.stringify(shape)}'), 28992))`,
      );
      postgres.run(`INSERT INTO ${name} VALUES ${rows}`);
    }
    postgres.run(
      'INSERT INTO zones_in_degrees SELECT id, kind, ST_Transform(geom, 4289) FROM zones',
    );
    for (const { name } of types) {
      const csv = postgres.run(
        `COPY (SELECT id, kind, ST_AsText(geom, 17) AS geom FROM ${name} ORDER BY id) TO STDOUT CSV HEADER`,
      );
      writeFileSync(join(folder, `${name}-${seed}.csv`), `${csv}\n`);
    }
  });

  const findingsIn = (project: Project, typeName: string, name: string) =>
    withTypeData(
      { project, baseDir: folder, typeName },
      quiet,
      async (data) => {
        const reads = vi.spyOn(data.reader.layer.store, 'read');
        const findings = await spatialFindings(data, name);
        const places = Array.from({ length: findings.length }, (_, at) => findings.at(at).place);
        return {
          rows: Array.from(findings.rows, (row) => row + 1),
          places,
          reads: reads.mock.calls.length,
        };
      },
      undefined,
    );
  const sizeOf = (places: Geometry[]) =>
    Number(
      postgres.run(`SELECT sum(CASE ST_Dimension(g) WHEN 2 THEN ST_Area(g) WHEN 1 THEN ST_Length(g) ELSE ST_NPoints(g) END)
      FROM json_array_elements('${JSON.stringify(places)}') place, ST_GeomFromGeoJSON(place::text) g`),
    );

  test.each(RULES.map(([table, rule], at) => [table, rule, `rule_${at}`] as const))(
    '%s %j: files, the server and the exported query find what PostGIS finds',
    async (table, rule, name) => {
      const expected = offendersInPostgis(postgres, { name, ...rule }, table, 28992);
      const isGaps = rule.spatial === 'no-gaps';
      const local = await findingsIn(inFiles, table, name);
      expect(isGaps ? [local.places.length] : local.rows).toEqual(expected);
      expect(local.rows.length).toBeGreaterThan(0);
      expect(local.rows.length).toBeLessThan(layers[table].length);

      const onServer = await findingsIn(
        withSources(({ name }) => ({ connection: postgres.url, layer: name })),
        table,
        name,
      );
      expect(onServer.reads).toBe(rule.of === 'zones_in_degrees' ? 1 : 0);
      expect(onServer.rows).toEqual(local.rows);
      expect(onServer.places).toHaveLength(local.places.length);
      expect(sizeOf(onServer.places)).toBeCloseTo(sizeOf(local.places), 1);

      const query = `-- ${queries
        .find((one) => one.startsWith(`"${name}"`))
        .trim()
        .slice(0, -1)}`;
      const listed = postgres.run(
        `SELECT DISTINCT unnest(features) FROM (\n${query}\n) found ORDER BY 1`,
      );
      expect(listed.split('\n').map(Number)).toEqual(local.rows);
    },
  );

  test('a filter on the source holds for data on the server too', async () => {
    const filtered = withSources(({ name }) => ({
      connection: postgres.url,
      layer: name,
      filter: 'kind > 0',
    }));
    const expected = offendersInPostgis(
      postgres,
      { name: '', spatial: 'no-overlap', when: 'kind > 0' },
      'cells',
      28992,
    );
    expect((await findingsIn(filtered, 'cells', 'rule_0')).rows).toEqual(expected);
  });

  test('the invalid shapes are named, from a file and from the server', async () => {
    const invalid = postgres
      .run('SELECT id FROM yards WHERE NOT ST_IsValid(geom, 0) ORDER BY id')
      .split('\n');
    for (const project of [
      inFiles,
      withSources(({ name }) => ({ connection: postgres.url, layer: name })),
    ]) {
      const { diagnostics } = await checkRows(
        { project, baseDir: folder, typeName: 'yards' },
        quiet,
      );
      expect(diagnostics.find(({ code }) => code === 'shapes-left-out').message).toContain(
        `${invalid.length} shapes of yards (rows ${invalid.slice(0, 5).join(', ')}, …)`,
      );
    }
  });
});
