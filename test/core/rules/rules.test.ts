import { Ajv2020 } from 'ajv/dist/2020';
import { describe, expect, it } from 'vitest';
import { compareProjects } from '../../../src-core/compare';
import { brokenRules, offeredCodes } from '../../../src-core/constraints/rules/check-row';
import { findViolations } from '../../../src-core/data/check';
import { findSuggestions } from '../../../src-core/data/suggest';
import { checkDesign } from '../../../src-core/editing/checks';
import { removeItems } from '../../../src-core/editing/edits/items';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { readDictionary, readDictionaryTable } from '../../../src-core/formats/dictionary/read';
import { splitTable } from '../../../src-core/formats/dictionary/read-rows';
import { findTarget } from '../../../src-core/formats/registry';
import { applyChanges } from '../../../src-core/model/change';
import type { Project, Property } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import type { FeatureRule } from '../../../src-core/model/rules';
import { readSqlScript } from '../../../src-core/sql/read/script';
import { dataOf, memoryLayer, projectOf, times, typeOf } from '../../support/memory-layer';

const codes = (...values: string[]) => values.map((value) => ({ value }));
const PROPERTIES: Property[] = [
  { name: 'kind', length: 9, values: codes('dig', 'pave') },
  { name: 'tool', length: 9, values: codes('spade', 'roller', 'a, b') },
  { name: 'opened', type: 'date' },
  { name: 'closed', type: 'date' },
  { name: 'depth', type: 'float64' },
];
const DATES = { name: 'dates', check: 'closed >= opened', message: 'It ends before it starts.' };
const DEPTH = { name: 'has_depth', when: "kind = 'dig'", check: 'depth IS NOT NULL AND depth > 0' };
const TOOLS = {
  name: 'tools',
  list: {
    property: 'tool',
    by: 'kind',
    cases: [
      { when: 'dig', values: ['spade', 'a, b'] },
      { when: 'pave', values: [] },
    ],
  },
};
const works = (...rules: FeatureRule[]) => projectOf(typeOf('work', PROPERTIES, { rules }));
const planOf = (format: string, project: Project) =>
  findTarget(format)!.plan(project, { settings: {} });
const context = (fileName: string) => ({ fileName }) as Parameters<typeof readSqlScript>[1];

describe('row rules', () => {
  it('are inherited, and break only where the condition is false', async () => {
    const project = projectOf(
      { name: 'base', abstract: true, properties: PROPERTIES, rules: [DATES] },
      typeOf('work', [], { extends: 'base', rules: [{ ...DEPTH, severity: 'warning' }, TOOLS] }),
    );
    const layer = memoryLayer({
      kind: ['text', ['dig', 'dig', null, 'pave']],
      tool: ['text', ['spade', 'roller', 'roller', 'spade']],
      opened: ['date', ['2024-01-02', '2024-01-02', null, '2024-01-02']],
      closed: ['date', ['2024-01-01', null, '2024-01-01', '2024-01-02']],
      depth: ['float64', [1, null, null, null]],
    });
    const { violations } = await findViolations(dataOf(project, { work: layer }, 'work'));
    expect(
      violations.map(({ rule, name, rows, severity, path }) => [rule, name, rows, severity, path]),
    ).toEqual([
      ['check', 'dates', [1], 'error', '/featureTypes/0/rules/0'],
      ['check', 'has_depth', [2], 'warning', '/featureTypes/1/rules/0'],
      ['check', 'tools', [2, 4], 'error', '/featureTypes/1/rules/1'],
    ]);
    expect(violations[0]!.message).toBe('1 row breaks the rule "dates": It ends before it starts');
  });

  it.each([
    [{ check: 'closed >=' }, 'At character 10'],
    [{ check: 'closed > depth' }, 'closed is a date, and cannot be compared with depth'],
    [{ check: "closed > 'soon'" }, "'soon' does not suit closed"],
    [{ check: 'sqrt(depth) > 1' }, 'cannot use sqrt()'],
    [{ check: 'area(depth) > 1' }, 'area() takes a shape'],
    [{ check: 'clozed > opened' }, 'has no property "clozed"'],
    [{ check: "'kind' = 'dig'" }, 'names no property'],
    [{ check: 'depth > 0', spatial: 'no-gaps' as const }, 'Make it two rules'],
    [
      { list: { ...TOOLS.list, cases: [{ when: 'dig', values: ['axe'] }] } },
      '"axe", which is not a code of tool',
    ],
  ])('%j is reported', (rule, message) => {
    expect(
      checkDesign(works({ name: 'r', ...rule }))
        .map((one) => one.message)
        .join(),
    ).toContain(message);
  });

  it('follow a rename, which is then the only difference, and go with a property', () => {
    const project = works(DATES, DEPTH, TOOLS);
    const renamed = renameItem(project, '/featureTypes/0/properties/0', 'work kind');
    expect(renamed.featureTypes[0]!.rules).toMatchObject([
      DATES,
      { when: `"work kind" = 'dig'` },
      { list: { by: 'work kind' } },
    ]);
    const kinds = (newer: Project) =>
      compareProjects(project, newer).types[0]!.differences.map(
        ({ kind, risk }) => `${kind} ${risk}`,
      );
    expect(kinds(renamed)).toEqual(['property-renamed safe']);
    expect(
      kinds(works({ ...DATES, check: 'opened <= closed' }, { ...DEPTH, check: 'depth > 1' })),
    ).toEqual(['rule-changed needs-check', 'rule-dropped safe']);
    expect(removeItems(project, ['/featureTypes/0/properties/0']).featureTypes[0]!.rules).toEqual([
      DATES,
    ]);
  });

  it('narrow the codes of a form, and mean the same in JSON Schema', () => {
    const project = works(DEPTH, TOOLS);
    const [type] = resolveTypes(project);
    expect(offeredCodes(type!, type!.properties[1]!, { kind: 'dig' })).toEqual(
      codes('spade', 'a, b'),
    );
    const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(
      JSON.parse(planOf('json-schema', project).write()),
    );
    const verdicts = ['dig', 'pave', null].flatMap((kind) =>
      ['spade', 'roller', null].flatMap((tool) =>
        [0, 1, null].map((depth) => {
          const properties = { kind, tool, depth };
          expect(validate({ type: 'Feature', geometry: null, properties })).toBe(
            brokenRules(type!, properties).length === 0,
          );
          return validate.errors === null;
        }),
      ),
    );
    expect(verdicts.filter(Boolean)).toHaveLength(14);
  });

  it.each([
    ['postgis', []],
    ['gpkg', []],
    ['json-schema', ['dates']],
    ...['singlestore', 'xsd', 'gml', 'shapefile', 'geojson', 'geotools', 'csweb', 'ogc-schema'].map(
      (id) => [id, ['dates', 'has_depth']],
    ),
  ] as [string, string[]][])('that %s does not enforce are listed', (format, names) => {
    const { diagnostics } = planOf(format, works(DATES, DEPTH));
    expect(
      diagnostics.flatMap(({ message }) => /enforce the rule "(\w+)"/.exec(message)?.[1] ?? []),
    ).toEqual(names);
  });

  it('come back from a dictionary, and show in the HTML one', () => {
    const project = works(DATES, DEPTH, TOOLS);
    const read = readDictionaryTable(planOf('csv', project).write(), context('plan.csv'));
    expect(read.project.featureTypes[0]!.rules).toEqual([DATES, DEPTH, TOOLS]);
    expect(planOf('html', project).write()).toContain('closed &gt;= opened');
  });

  it('need not be in a dictionary, as older ones lack their columns', () => {
    const later = /^(?:Default to|Time zone|On delete|On update|Read-only|Check|When|Tolerance)$/;
    const rows = splitTable(planOf('csv', works()).write(), 'plan.csv');
    const older = rows.map((cells) => cells.filter((_, at) => !later.test(rows[0]![at]!)));
    const { project } = readDictionary([{ rows: older }], 'plan.csv');
    expect(project.featureTypes[0]!.properties).toEqual(PROPERTIES);
  });

  it.each([
    ['b >= a', 'b >= a'],
    ["k <> 'dig' OR n IS NOT NULL", "k <> 'dig' OR n IS NOT NULL"],
    ['n >= 0 AND b - a <= 30', 'b - a <= 30'],
    ['(a IS NULL) = (b IS NULL)', '(a IS NULL AND b IS NULL) OR (a IS NOT NULL AND b IS NOT NULL)'],
    ['num_nonnulls(a, b) = 1', '(a IS NOT NULL AND b IS NULL) OR (b IS NOT NULL AND a IS NULL)'],
    ["CASE WHEN k = 'dig' THEN n > 0 END", "NOT (k = 'dig') OR n > 0"],
    ['NOT f OR n NOT IN (1, 2)', 'NOT (f = TRUE) OR n NOT IN (1, 2)'],
    ['n / 2 > m', undefined],
    ['b <= current_date', undefined],
    ["k > 'a' OR n > m", undefined],
  ])('are read from CHECK (%s)', async (sql, check) => {
    const script = `CREATE TABLE t (a date, b date, k text, n int, m int, f boolean, CONSTRAINT c CHECK (${sql}));`;
    const { project, diagnostics } = await readSqlScript(script, context('t.sql'));
    expect(project.featureTypes[0]!.rules).toEqual(check && [{ name: 'c', check }]);
    expect(diagnostics).toHaveLength(check ? 0 : 1);
  });

  it('are suggested where the data keeps them, once', async () => {
    const day = (at: number) => `2024-01-${10 + (at % 15)}`;
    const layer = memoryLayer({
      kind: ['text', times(90, (at) => (at % 3 ? 'pave' : 'dig'))],
      tool: ['text', times(90, (at) => (at % 2 ? 'spade' : null))],
      opened: ['date', times(90, day)],
      closed: ['date', times(90, (at) => day(at).replace('-01-', '-02-'))],
      depth: ['float64', times(90, (at) => (at % 3 ? null : at + 0.5))],
    });
    const suggested = async (project: Project) =>
      (await findSuggestions(dataOf(project, { work: layer }))).filter(
        ({ kind }) => kind === 'rule',
      );
    const found = await suggested(works());
    expect(found.map(({ evidence }) => evidence)).toEqual([
      'Never before opened in the 90 rows that have both.',
      "Filled in all 30 rows where kind is 'dig', and in none of the other 60.",
    ]);
    const tightened = applyChanges(
      works(),
      found.flatMap(({ changes }) => changes),
    );
    expect((await findViolations(dataOf(tightened, { work: layer }))).violations).toEqual([]);
    expect(await suggested(tightened)).toEqual([]);
  });
});
