// Importing a GeoPackage and publishing to it leaves it as it was.
import { chmodSync, copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { corpusPath } from '../../support/corpus';
import { folders } from '../../support/exported';
import { dumpOf, expectUntouched, opened } from '../../support/hand-made-geopackage';

const root = corpusPath('data/geopackage');
const names = readdirSync(root, { recursive: true, encoding: 'utf8' });
const newFolder = folders();

test.each(names.filter((name) => name.endsWith('.gpkg')))('%s', async (name) => {
  const path = join(newFolder(), 'copy.gpkg');
  copyFileSync(join(root, name), path);
  chmodSync(path, 0o600);
  await expectUntouched(path);

  // A required property makes every table anew.
  const before = dumpOf(path);
  const file = await opened(path);
  const types = file.project.featureTypes.filter(({ readOnly }) => !readOnly);
  for (const { properties } of types)
    properties.push({ name: 'added', type: 'int16', required: true, default: 1 });
  const own = types.flatMap((type) => [`cells ${type.name}.added`, `table ${type.name}`]);
  // SQLite gives a table that never had a row the counter 0.
  const changed = (await file.send()).filter((entry) => !entry.includes('sqlite_sequence'));
  expect(changed).toEqual(own.sort());
  for (const type of types) {
    const sql = file.sqlOf(type.name).replace(',\n  "added" SMALLINT NOT NULL DEFAULT 1', '');
    expect(sql).toBe(before[`table ${type.name}`]);
  }
});
