import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { withReference } from '../../../build/write-reference.mjs';
import { applyChanges } from '../../../src-core/model/change';
import { locate, pointerAt } from '../../../src-core/model/file/locate';
import { parseProject } from '../../../src-core/model/file/parse';
import { valueAt } from '../../../src-core/model/pointer';
import { choicesOf, helpFor, projectSchema } from '../../../src-core/model/file/schema';
import { serializeProject } from '../../../src-core/model/file/serialize';
import { absoluteSource, rebaseSources } from '../../../src-core/model/sources';
import { anyEdit } from '../../support/arbitrary-edits';
import { BERTH, richProject, richText, richWith } from '../../support/rich-project';

const withProperty = (members) =>
  `{"formatVersion":1,"name":"p","featureTypes":[{"name":"t","properties":[{"name":"a",${members}}]}]}`;
const PROPERTY = '/featureTypes/0/properties/0';

describe('reading', () => {
  it.each([
    ['as saved', richText],
    ['with a BOM and CRLF', `\uFEFF${richText.replaceAll('\n', '\r\n')}`],
  ])('opens a format 1 project whole, %s', (_, text) => {
    expect(parseProject(text)).toEqual({ project: JSON.parse(richText), diagnostics: [] });
  });

  it('opens a format 1 project with style rules whole, and saves it as it was', () => {
    const text = readFileSync(
      new URL('../../fixtures/format-1-styled.ftype.json', import.meta.url),
      'utf8',
    );
    const parsed = parseProject(text);
    expect(parsed).toEqual({ project: JSON.parse(text), diagnostics: [] });
    expect(serializeProject(parsed.project)).toBe(text);
  });

  it.each([
    ['', 'is empty'],
    ['{"name": "a",}', 'Line 1, column 13: JSON allows no comma'],
    ['{\n// note\n}', 'Line 2, column 1: JSON allows no comments'],
    ['{"name": “a”}', 'straight double quotes'],
    ['{"path": "C:\\data"}', 'backslash'],
    ['['.repeat(100_000), 'levels deep'],
  ])('explains bad syntax %#', (text, message) => {
    const parsed = parseProject(text);
    expect(parsed.project).toBeUndefined();
    expect(parsed.syntaxError).toBeDefined();
    expect(parsed.diagnostics[0].message).toContain(message);
    expect(locate(text, '').line).toBe(1);
  });

  it.each([
    ['"maxOccurs":0', '"maxOccurs" must be a whole number from 1 up, or "unbounded".'],
    ['"type":"flaot64"', 'Did you mean "float64"?'],
    ['"required":"yes"', '"required" must be true or false.'],
    ['"geometry":{}', '"geometry" has no "type".'],
    ['"name":"b"', '"name" appears twice'],
  ])('gives one plain message for %s', (members, message) => {
    expect(parseProject(withProperty(members))).toEqual({
      diagnostics: [expect.objectContaining({ message: expect.stringContaining(message) })],
    });
  });

  it('keeps unknown keys and offers the likely one', () => {
    const { project, diagnostics } = parseProject(
      withProperty('"lenght":5,"__proto__":{"type":"json"}'),
    );
    expect(diagnostics.map(({ code }) => code)).toEqual(['unknown-key', 'unknown-key']);
    expect(serializeProject(project)).toContain('"lenght": 5, "__proto__": { "type": "json" }');
    expect(project.featureTypes[0].properties[0].type).toBeUndefined();
    expect(
      valueAt(applyChanges(project, diagnostics[0].fixes[0].changes), `${PROPERTY}/length`),
    ).toBe(5);
  });

  it('refuses a newer version before judging its keys', () => {
    expect(
      parseProject('{"formatVersion":2,"types":[]}').diagnostics.map(({ code }) => code),
    ).toEqual(['newer-version']);
  });

  it('keeps literals that a double would round', () => {
    const members =
      '"min":0.10,"max":2305843009223239036,"default":0.12345678901234567891,"minValue":0.12345678901234567891';
    expect(valueAt(parseProject(withProperty(members)).project, PROPERTY)).toEqual({
      name: 'a',
      min: 0.1,
      max: '2305843009223239036',
      default: '0.12345678901234567891',
      minValue: 0.12345678901234568,
    });
  });
});

describe('writing', () => {
  it('orders keys, and drops a default unless it overrides a shared type', () => {
    const properties = [
      { required: false, type: 'text', name: 'a' },
      { required: false, propertyType: 'Metres', name: 'b' },
    ];
    expect(serializeProject(richWith({ [`${BERTH}/properties`]: properties }))).toContain(
      '\n        { "name": "a", "type": "text" },\n        { "name": "b", "propertyType": "Metres", "required": false }\n',
    );
  });

  it('changes one line for one edit', () => {
    const before = serializeProject(richProject).split('\n');
    const after = serializeProject(richWith({ [`${BERTH}/properties/2/scale`]: 3 })).split('\n');
    expect(after.filter((line, index) => line !== before[index])).toHaveLength(1);
  });

  it('loads what it saved, after any edits and with any number', () => {
    const anyMax = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
    fc.assert(
      fc.property(fc.array(anyEdit, { maxLength: 12 }), anyMax, (edits, max) => {
        const project = edits.reduce(
          (current, edit) => edit(current),
          richWith({ '/propertyTypes/1/max': max }),
        );
        const text = serializeProject(project);
        expect(parseProject(text)).toEqual({ project, diagnostics: [] });
        expect(serializeProject(parseProject(text).project)).toBe(text);
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

it.each([
  [`${BERTH}/properties/2/precision`, '22'],
  [`${BERTH}/properties/2/missing`, '"fee"'],
  [`${BERTH}/indexes`, '"indexes"'],
])('locates %s', (path, shown) => {
  const { offset, length, line, column } = locate(richText, path);
  expect(richText.slice(offset, offset + length)).toBe(shown);
  expect(richText.split('\n')[line - 1].startsWith(shown, column - 1)).toBe(true);
  expect(pointerAt(richText, offset + 1)).toBe(path.replace('missing', 'name'));
});

it.each([
  ['data/a.shp', '/gis/town', '/gis/copy', '../town/data/a.shp'],
  ['data\\a.shp', 'C:\\gis', 'c:\\gis\\data', 'a.shp'],
  ['a.shp', 'C:\\gis', 'D:\\gis', 'C:/gis/a.shp'],
  ['a.shp', '\\\\nas\\gis\\town', '\\\\other\\gis', '//nas/gis/town/a.shp'],
  ['/gis/a.shp', '/elsewhere', '/gis', 'a.shp'],
])('keeps %s in %s the same file from %s', (path, from, to, expected) => {
  const { source } = rebaseSources(richWith({ [`${BERTH}/source/path`]: path }), from, to)
    .featureTypes[1];
  expect(source.path).toBe(expected);
  expect(absoluteSource(source, to)).toMatchObject(absoluteSource({ path }, from));
});

it('takes help, choices and the reference page from the schema', () => {
  expect(helpFor('Property', 'length')).toContain('most characters');
  expect(choicesOf('DisplayKind')).toContain('bbcode');
  const page = readFileSync(new URL('../../../docs/project-file.md', import.meta.url), 'utf8');
  expect(page, 'Run node build/write-reference.mjs').toBe(withReference(page, projectSchema));
});
