// Rows go into real PostGIS, MariaDB and GeoPackage; their own clients and GDAL read them back.
import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Project } from '../../../src-core/model/project';
import { withDriver } from '../../../src-main/jobs/publish-driver';
import { expectedLayers } from '../../support/corpus';
import { projectOf } from '../../support/export-models';
import { folders } from '../../support/exported';
import { geopackageFaults } from '../../support/geopackage-faults';
import { imported } from '../../support/imported';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { startPostgres, type Postgres } from '../../support/postgres';
import { published } from '../../support/publish-targets';

const folder = folders()();
const file = join(folder, 'target.gpkg');
const support = (name: string) => fileURLToPath(new URL(`../../support/${name}`, import.meta.url));
let postgres: Postgres;
let maria: MariaDb;

beforeAll(async () => {
  [maria, postgres] = await Promise.all([startMariaDb(), startPostgres()]);
});
afterAll(async () => {
  postgres?.stop();
  await maria?.stop();
});

describe.each([
  { kind: 'postgis', address: () => postgres.url, gdal: () => `PG:${postgres.url}` },
  {
    kind: 'mariadb',
    address: () => maria.url,
    gdal: () => `MYSQL:test,host=127.0.0.1,port=${maria.port},user=root`,
  },
  { kind: 'geopackage', address: () => file, gdal: () => file },
])('$kind', ({ kind, address, gdal }) => {
  it('holds every corpus shapefile with the rows that GDAL reads from it', async () => {
    const layers = expectedLayers('shapefile/');
    const project: Project = projectOf();
    const encodings: string[] = [];
    for (const [at, { file: path, layer }] of layers.entries()) {
      const types = (await imported(path)).project.featureTypes;
      const type = types.find(({ source }) => source?.layer === layer) ?? types[0]!;
      const source = { ...type.source, path: join(dirname(path), type.source!.path!) };
      project.featureTypes.push({ ...type, id: undefined, name: `corpus_${at}`, source });
      // Files that claim Latin-1 have the quotation marks of Windows in them.
      encodings.push(layers[at]!.encoding?.replace('ISO-8859-1', 'CP1252') ?? 'UTF-8');
    }
    const { loaded } = await published(address(), project, folder, { verify: { mode: 'exact' } });
    expect(loaded).toHaveLength(layers.length);

    const { tables: planned } = await withDriver(address(), async (driver) => driver.plan(project));
    const cases = layers.map(({ file: source, layer, count }, at) => {
      const { name: table, columns } = planned.find(({ name }) => name === `corpus_${at}`)!;
      const fields = columns.flatMap(({ name, property: { type } }) =>
        type === 'geometry' ? [] : [[name, type]],
      );
      return {
        source,
        layer,
        count,
        table,
        fields,
        encoding: encodings[at],
        target: gdal(),
        isFlat: kind === 'mariadb',
      };
    });
    const faults = execFileSync('/usr/bin/python3', [support('published-rows.py')], {
      input: JSON.stringify(cases),
      encoding: 'utf8',
    });
    expect(JSON.parse(faults)).toEqual([]);
    if (kind === 'geopackage') expect(geopackageFaults(file)).toEqual([]);
  });
});
