// Publishing to GeoPackages that other programs and earlier versions wrote.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { storedDatetime } from '../../../src-core/formats/geopackage/ddl';
import type { Project } from '../../../src-core/model/project';
import { publish } from '../../../src-main/jobs/publish';
import { connect } from '../../../src-main/pipeline/sqlite';
import { folders, writeFeatures } from '../../support/exported';
import { quietJob } from '../../support/layers';

const newFolder = folders();

function setUp() {
  const baseDir = newFolder();
  const address = join(baseDir, 'town.gpkg');
  writeFeatures(join(baseDir, 'rows.geojson'), [[{ seen: '2024-03-01T00:30:00+01:00' }]]);
  const publishTypes = (names: string[], options = {}) => {
    const featureTypes: Project['featureTypes'] = names.map((name) => ({
      name,
      source: { path: 'rows.geojson' },
      primaryKey: ['seen'],
      properties: [{ name: 'seen', type: 'datetime', title: 'Seen', required: true }],
    }));
    const project: Project = { formatVersion: 1, name: 'town', featureTypes };
    return publish(
      { project, baseDir, address, withData: true, allowDataLoss: false, ...options },
      quietJob,
    );
  };
  const query = (sql: string) => {
    const db = connect(address);
    const statement = db.prepare(sql);
    const rows = sql.startsWith('SELECT') ? statement.raw().all().flat() : statement.run();
    db.close();
    return rows;
  };
  return { publishTypes, query };
}

test.each([
  ['2024-01-01T00:30:00+01:00', '2023-12-31T23:30:00.000Z'],
  ['2024-01-01T20:00:00.123456-09:30', '2024-01-02T05:30:00.123456Z'],
  ['2024-01-01T00:30:00.5Z', '2024-01-01T00:30:00.500Z'],
  ['2024-01-01T00:30:00', '2024-01-01T00:30:00.000'],
  ['9999-12-31T23:59:59-05:00', '9999-12-31T23:59:59.000-05:00'],
])('%s is stored as %s', (given, stored) => expect(storedDatetime(given)).toBe(stored));

test('a key that was stored with its offset is updated, not added again', async () => {
  const { publishTypes, query } = setUp();
  await publishTypes(['visit']);
  query("UPDATE visit SET seen = '2024-03-01T00:30:00.000+01:00'");
  const { diagnostics } = await publishTypes(['visit'], { mode: 'update' });
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(query('SELECT count(*) FROM visit')).toEqual([1]);
});

test('where a file allows an alias only once, the next names its table', async () => {
  const { publishTypes, query } = setUp();
  await publishTypes(['visit']);
  query('CREATE UNIQUE INDEX once ON gpkg_data_columns (name)');
  await publishTypes(['visit', 'repair'], { withData: false });
  expect(query('SELECT name FROM gpkg_data_columns ORDER BY 1')).toEqual(['Seen', 'Seen (repair)']);
});
