import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { planSql } from '../../../src-core/sql/plan/planner';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { writeDdl } from '../../../src-core/sql/plan/write';
import { expectedLayers } from '../../support/corpus';
import { imported } from '../../support/imported';
import { startPostgres, type Postgres } from '../../support/postgres';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
  server.run('CREATE EXTENSION postgis');
});
afterAll(() => server?.stop());

/** GDAL reads a shapefile without a .shx only by writing one, so it gets a copy. */
function copyOf(file: string) {
  const folder = mkdtempSync(join(tmpdir(), 'ftstudio-load-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const name of readdirSync(dirname(file))) {
    writeFileSync(join(folder, name), readFileSync(join(dirname(file), name)));
  }
  return join(folder, basename(file));
}

const FRESH_SCHEMA =
  'DROP SCHEMA IF EXISTS t CASCADE; CREATE SCHEMA t; SET search_path = t, public;\n';

it.each(expectedLayers('shapefile/'))('GDAL loads $path ($layer) into our table', async (layer) => {
  const { project } = await imported(layer.file);
  const type = project.featureTypes.find(({ source, name }) =>
    (source?.layer ?? name).endsWith(layer.layer),
  );
  const plan = planSql(project, { typeName: type!.name, settings: {} }, postgis);
  const table = plan.tables[0]!;
  const tableName = `t.${postgis.identifier(table.name)}`;
  server.run(FRESH_SCHEMA + writeDdl(plan, postgis));

  const fields = table.columns.filter(({ property }) => property.type !== 'geometry');
  const shape = table.columns.find(({ property }) => property.type === 'geometry');
  // GDAL reads a multipatch as triangle meshes, so the server makes polygons of them afterwards.
  const isMesh = layer.path.startsWith('shapefile/multipatch/');
  const retype = (type: string) => server.run(`ALTER TABLE ${tableName} ALTER geom TYPE ${type}`);
  if (isMesh) retype('geometry(GeometryZ)');
  execFileSync(
    'ogr2ogr',
    [
      ...['-append', '-nln', `t.${table.name}`, '--config', 'PG_USE_COPY', 'YES'],
      ...(layer.encoding ? ['--config', 'SHAPE_ENCODING', layer.encoding] : []),
      ...(fields.length > 0 ? ['-fieldmap', 'identity'] : []),
      ...(shape?.sqlType.includes('Multi') ? ['-nlt', 'PROMOTE_TO_MULTI'] : []),
      `PG:${server.url}`,
      ...(layer.member
        ? [`/vsizip/${layer.file}/${layer.member}`]
        : ['--config', 'SHAPE_RESTORE_SHX', 'YES', copyOf(layer.file)]),
    ],
    { stdio: 'pipe' },
  );
  if (isMesh) retype(`${shape!.sqlType} USING ST_CollectionExtract(ST_ForceSFS(geom), 3)`);

  const counts = [shape, ...fields].map((one) =>
    one ? `count(${postgis.identifier(one.name)})` : '0',
  );
  const nulls = [0, layer.nullGeometries, ...layer.fields.map((field) => field.nulls)];
  expect(server.run(`SELECT count(*), ${counts} FROM ${tableName}`)).toBe(
    nulls.map((missing) => layer.count - missing).join('|'),
  );
});
