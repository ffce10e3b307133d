// What real databases commonly say, from a script into the design and out again.
import { expect, test } from 'vitest';
import { compareProjects } from '../../../src-core/compare';
import { checkDesign } from '../../../src-core/editing/checks';
import { renameAll } from '../../../src-core/editing/edits/rename-all';
import { findTarget } from '../../../src-core/formats/registry';
import type { ReadContext } from '../../../src-core/importing/reader';
import { applyChanges } from '../../../src-core/model/change';
import type { Project } from '../../../src-core/model/project';
import { readSqlScript } from '../../../src-core/sql/read/script';
import { TOWN_SCRIPT } from '../../support/town-script';

const read = (script: string) => readSqlScript(script, { fileName: 'town.sql' } as ReadContext);
const town = async () => (await read(TOWN_SCRIPT)).project;
const planFor = (format: string, project: Project) =>
  findTarget(format)!.plan(project, { settings: {} });
const told = (format: string, project: Project) =>
  planFor(format, project)
    .diagnostics.map(({ message }) => message)
    .join('\n');

test('a script keeps zones, clock defaults, actions and composite keys, also through an export', async () => {
  const { project, diagnostics } = await read(TOWN_SCRIPT);
  expect(diagnostics).toEqual([]);
  expect(project.featureTypes[1]).toMatchObject({
    properties: [
      { name: 'id' },
      { name: 'town' },
      { name: 'street' },
      { name: 'main', references: { onDelete: 'set-null' } },
      { name: 'seen', timeZone: false, defaultTo: 'now' },
      { name: 'made', defaultTo: 'now' },
      { name: 'day', defaultTo: 'today' },
    ],
    foreignKeys: [
      {
        properties: ['town', 'street'],
        references: ['town', 'nr'],
        onDelete: 'cascade',
        onUpdate: 'cascade',
      },
    ],
  });
  expect((await read(planFor('postgis', project).write())).project.featureTypes).toEqual(
    project.featureTypes,
  );
});

test('what has no home is told on import and is a loss of an SQL export', async () => {
  const { project, diagnostics } = await read(`
    CREATE TABLE t (a int, b int, code char(3), tags text[], CONSTRAINT ordered CHECK (a % 9 < b));
    CREATE INDEX by_tags ON t USING gin (tags);
    CREATE TRIGGER audit AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION audit();
    CREATE TABLE kid (c int) INHERITS (t)`);
  expect(project.featureTypes[1]!.extends).toBe('t');
  const losses = planFor('postgis', project).diagnostics.filter(
    ({ severity }) => severity === 'warning',
  );
  for (const what of ['char(3)', 'check ordered', 'gin method', 'trigger audit']) {
    expect(diagnostics.map(({ message }) => message).join()).toContain(what);
    expect(losses.map(({ message }) => message).join()).toContain(what);
  }
  expect(losses.at(-1)!.message).toContain('INHERITS');
});

test('a variable for the SRID leaves the geometry, with its CRS unknown', async () => {
  const { project } = await read(`CREATE TABLE t (a geometry(Point, :srid));
    ALTER TABLE t ADD b geometry(Polygon,:'SRID');
    SELECT AddGeometryColumn('t', 'c', :srid, 'LINESTRING', 2)`);
  expect(project.featureTypes[0]!.properties.map(({ geometry }) => geometry)).toEqual([
    { type: 'Point' },
    { type: 'Polygon' },
    { type: 'LineString' },
  ]);
});

test('a read-only type gets no table, and an action that a database lacks is told', async () => {
  const project = await town();
  expect(told('oracle', project)).toContain('leaves out "on update cascade" of town, street');
  const withView = applyChanges(project, [{ path: '/featureTypes/1/readOnly', value: true }]);
  expect(planFor('postgis', withView).write()).not.toContain('house');
  expect(told('postgis', withView)).toContain('house is read-only');
});

test.each(['xsd', 'json-schema', 'ogc-schema', 'csweb', 'geotools', 'shapefile', 'geojson', 'gml'])(
  '%s lists what it loses',
  async (format) => {
    const messages = told(format, await town());
    for (const what of ['"defaultTo"', 'relation on town, street', 'on-delete', 'time zone']) {
      expect(messages).toContain(what);
    }
  },
);

test('a composite relation follows renames, and is checked and compared', async () => {
  const project = await town();
  const names = {
    '/featureTypes/0': 'road',
    '/featureTypes/0/properties/1': 'code',
    '/featureTypes/1/properties/2': 'road',
  };
  const renamed = renameAll(project, new Map(Object.entries(names)));
  expect(renamed.featureTypes[1]!.foreignKeys).toMatchObject([
    { properties: ['town', 'road'], featureType: 'road', references: ['town', 'code'] },
  ]);
  const edited = applyChanges(renamed, [{ path: '/featureTypes/1/foreignKeys/0/onDelete' }]);
  expect(compareProjects(project, edited).types[1]!.differences.map(({ kind }) => kind)).toEqual([
    'property-renamed',
    'relation-action-changed',
  ]);
  const keyless = applyChanges(project, [{ path: '/featureTypes/0/primaryKey' }]);
  expect(checkDesign(keyless).map(({ code }) => code)).toEqual(['relation-not-unique']);
});
