import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareProjects } from '../../../src-core/compare';
import { applyChanges } from '../../../src-core/model/change';
import type { Project, Property } from '../../../src-core/model/project';
import { editAmong } from '../../support/arbitrary-edits';
import { design, TOWN } from '../../support/migrations';

const withOne = (property: Partial<Property>) =>
  design({ name: 'Road', properties: [{ name: 'v', ...property }] });
const differencesOf = (older: Project, newer: Project) =>
  compareProjects(older, newer).types.flatMap(({ differences }) => differences);
const codes = (...values: string[]) => ({ values: values.map((value) => ({ value })) });

test.each<[Partial<Property>, Partial<Property>, string]>([
  [{ length: 5 }, { length: 9 }, 'size-changed safe'],
  [{}, { length: 9 }, 'size-changed needs-check'],
  [{ type: 'int32' }, { type: 'float64' }, 'type-changed safe'],
  [{ type: 'int64' }, { type: 'float64' }, 'type-changed needs-check'],
  [
    { type: 'decimal', precision: 6, scale: 2 },
    { type: 'decimal', precision: 6, scale: 3 },
    'size-changed needs-check',
  ],
  [{ type: 'date' }, { type: 'boolean' }, 'type-changed destructive'],
  [{}, { required: true }, 'required-changed needs-check'],
  [{ default: 'x' }, { default: 'x', required: true }, 'required-changed safe'],
  [{}, { unique: true }, 'unique-added needs-check'],
  [
    { type: 'int64', max: '9007199254740993' },
    { type: 'int64', max: '9007199254740992' },
    'range-changed needs-check',
  ],
  [{ type: 'int32', min: 10 }, { type: 'int32', min: 9 }, 'range-changed safe'],
  [codes('a'), codes('a', 'b'), 'codes-added safe'],
  [codes('a', 'b'), codes('b'), 'codes-removed needs-check'],
  [{ maxOccurs: 3 }, {}, 'occurrences-changed needs-check'],
  [
    { geometry: { type: 'Point' } },
    { geometry: { type: 'MultiPoint' } },
    'geometry-type-changed safe',
  ],
  [
    { geometry: { type: 'MultiPoint' } },
    { geometry: { type: 'Point' } },
    'geometry-type-changed needs-check',
  ],
  [
    { geometry: { type: 'Point', z: true } },
    { geometry: { type: 'Point' } },
    'axis-dropped destructive',
  ],
  [
    { geometry: { type: 'Point', crs: 'EPSG:4326' } },
    { geometry: { type: 'Point', crs: 'EPSG:3857' } },
    'crs-changed safe',
  ],
  [
    { properties: [{ name: 'a' }, { name: 'b' }] },
    { properties: [{ name: 'a' }] },
    'property-dropped destructive',
  ],
])('%j to %j is %s', (from, to, expected) => {
  const found = differencesOf(withOne(from), withOne(to));
  expect(found.map(({ kind, risk }) => `${kind} ${risk}`)).toEqual([expected]);
});

test('a change to a shared type shows in each type that inherits its use', () => {
  const project = (length: number): Project => ({
    ...design(
      { name: 'Base', abstract: true, properties: [{ name: 'zip', propertyType: 'Zip' }] },
      { name: 'Shop', extends: 'Base', properties: [] },
      { name: 'Tree', properties: [{ name: 'height' }] },
    ),
    propertyTypes: [{ name: 'Zip', length }],
  });
  const verdicts = (older: number, newer: number) =>
    compareProjects(project(older), project(newer)).types.map(({ verdict }) => verdict);
  expect(verdicts(6, 4)).toEqual(['incompatible', 'same']);
  expect(verdicts(4, 6)).toEqual(['compatible', 'same']);
});

test('a drop beside a similar add is offered as a rename', () => {
  const older = design({
    name: 'Road',
    properties: [{ name: 'STR_NAME' }, { name: 'lanes', type: 'int32' }],
  });
  const newer = design({
    name: 'Road',
    properties: [{ name: 'built', type: 'date' }, { name: 'strname' }],
  });
  const fixes = differencesOf(older, newer).flatMap(({ possibleRename }) => possibleRename ?? []);
  expect(fixes.map(({ label }) => label)).toEqual(['Treat as renamed to strname']);
  expect(
    differencesOf(older, applyChanges(newer, fixes[0]!.changes)).map(({ message }) => message),
  ).toEqual([
    'built is new.',
    'STR_NAME is renamed to strname.',
    'lanes is dropped, with its values.',
  ]);
});

test('renaming, moving and sharing give nothing but renames', () => {
  const edits = fc.array(editAmong('rename', 'move', 'extract', 'inline'), { maxLength: 8 });
  const property = fc.property(edits, (list) => {
    const newer = list.reduce((project, edit) => edit(project), TOWN);
    expect(differencesOf(TOWN, newer).filter(({ kind }) => !kind.endsWith('-renamed'))).toEqual([]);
  });
  fc.assert(property, { seed: 7, numRuns: 100 });
});
