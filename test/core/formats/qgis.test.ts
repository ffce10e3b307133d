// QGIS projects and the field settings of QML, as text. Real QGIS reads them in test/conformance.
import { describe, expect, test } from 'vitest';
import { takesConstraint } from '../../../src-core/constraints/table';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { literalOf } from '../../../src-core/importing/constraints';
import { applyFieldSettings } from '../../../src-core/formats/qml/apply';
import { readDatasource } from '../../../src-core/formats/qgis/datasource';
import { readComputed } from '../../../src-core/formats/qml/read-computed';
import type { Project } from '../../../src-core/model/project';
import { findType, resolveTypes } from '../../../src-core/model/resolve';
import { compileExpression } from '../../../src-core/values/expression';
import { readText } from '../../support/designs';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { SURVEY } from '../../support/field-survey';

const KEPT = [
  ...['name', 'title', 'type', 'required', 'length', 'pattern', 'precision', 'scale', 'values'],
  ...['defaultTo', 'expression', 'section', 'display', 'references', 'geometry', 'generated'],
];

/** What a round trip must keep of each type. Without its data, a list comes back as JSON. */
function factsOf(project: Project) {
  return resolveTypes(project).map((type) => ({
    ...Object.fromEntries(
      ['name', 'title', 'description', 'primaryKey', 'indexes', 'foreignKeys', 'nameTemplate'].map(
        (key) => [key, type[key]],
      ),
    ),
    rules: new Set(type.declared.rules),
    properties: type.properties
      .filter(({ name }) => name !== 'pests')
      .map((one) => ({
        ...Object.fromEntries(KEPT.map((key) => [key, one[key]])),
        literals: [one.min, one.max, one.default, one.unique].map((value) => value?.toString()),
      })),
  }));
}

const fieldsOf = async (widget: string, rest = '') => {
  const qml = `<qgis><fieldConfiguration><field name="a">${widget}</field><field name="b"/></fieldConfiguration>${rest}</qgis>`;
  const { project, losses } = await readText(qml, 'form.qml');
  return { ...project.featureTypes[0]!, losses };
};
const constraint = (exp: string, strength = 1) =>
  `<constraints><constraint field="a" constraints="4" exp_strength="${strength}"/></constraints>` +
  `<constraintExpressions><constraint field="a" exp="${exp.replaceAll('<', '&lt;')}"/></constraintExpressions>`;

describe('export followed by import', () => {
  const exports = {
    qgis: { layersFrom: 'postgis', connection: 'postgresql://u:pw@h/db' },
  } as const;

  test.each([{}, exports.qgis])('keeps the design with %o', async (settings) => {
    const { project, losses } = await readText(
      planFor('qgis', SURVEY, { settings }).write(),
      'a.qgs',
    );
    expect(factsOf(project)).toEqual(factsOf(SURVEY));
    expect(losses.filter((loss) => !loss.includes('taken from its form'))).toEqual([]);
    const source = 'layersFrom' in settings && { connection: 'postgresql://u@h/db', layer: 'tree' };
    expect(project.featureTypes[0]!.source).toEqual(source || undefined);
  });

  test('keeps the fields and rules in QML', async () => {
    const qml = planFor('qml', SURVEY, { typeName: 'tree' }).write();
    const [{ properties, rules }] = factsOf((await readText(qml, 'tree.qml')).project);
    const [original] = factsOf(SURVEY);
    expect(properties.slice(0, -1)).toEqual(original!.properties.slice(0, -1));
    expect(rules).toEqual(original!.rules);
  });

  test('keeps the constraints of any design, or says which it does not', async () => {
    // Plain names for the types, by which they are found again.
    const renamed = randomProjects(15).map((one) =>
      one.featureTypes.reduce(
        (all, _, at) => renameItem(all, `/featureTypes/${at}`, `t${at}`),
        one,
      ),
    );
    for (const original of [CADASTRE, ...renamed]) {
      const plan = planFor('qgis', original);
      const { project } = await readText(plan.write(), 'a.qgs');
      for (const { featureType, property, targetName, path } of plan.names) {
        const before = findType(original, featureType)!.properties.find((p) => p.name === property);
        const places = [path, before?.sharedPath];
        const isAnnounced = plan.diagnostics.some((one) =>
          places.some((place) => `${one.path}/`.startsWith(`${place}/`)),
        );
        if (!before || before.type === 'geometry' || isAnnounced) continue;
        const after = findType(project, featureType)!.properties.find((p) => p.name === targetName);
        const spelled = (value) => String(literalOf(String(value), before.type));
        const limits = (['length', 'min', 'max'] as const).filter((key) =>
          takesConstraint(before.type, key),
        );
        for (const key of ['type', 'required', 'title', ...limits])
          expect(spelled(after?.[key]), `${key} of ${JSON.stringify(before.declared)}`).toBe(
            spelled(before[key]),
          );
      }
    }
  });
});

test('an export lists what no form can check or compute', () => {
  const project = projectOf({
    name: 'a',
    properties: [
      { name: 'n', type: 'int32' },
      { name: 'share', type: 'float64', expression: "properties.n / sum(features, 'n')" },
      { name: 'code', pattern: '[a-z]+', expression: "'x' + properties.n" },
      { name: 'geom', geometry: { type: 'Polygon', crs: 'EPSG:4326' } },
    ],
    rules: [{ name: 'apart', spatial: 'no-overlap' }],
  });
  const { diagnostics } = planFor('qgis', project);
  expect(diagnostics.filter(({ severity }) => severity !== 'info').map(({ path }) => path)).toEqual(
    ['/featureTypes/0/rules/0', '/featureTypes/0/properties/1/expression'],
  );
  expect(planFor('qgis', project, { settings: { layersFrom: 'postgis' } }).diagnostics).toEqual(
    expect.arrayContaining(
      ['no-connection', 'no-key'].map((code) => expect.objectContaining({ code })),
    ),
  );
});

describe('a form made in QGIS', () => {
  test.each<[string, object]>([
    ['a > 0 and 10 >= a', { rules: [{ check: 'a > 0' }], properties: [{ min: 0, max: 10 }, {}] }],
    ["A in ('x', 'y')", { properties: [{ values: [{ value: 'x' }, { value: 'y' }] }, {}] }],
    ['length(a) < 5', { properties: [{ length: 4 }, {}] }],
    ["regexp_match(a, '^[0-9]+$')", { properties: [{ pattern: '[0-9]+' }, {}] }],
    [
      "a = 'x' or a is null and b = 'y'",
      { rules: [{ check: "a = 'x' OR (a IS NULL AND b = 'y')" }] },
    ],
    [
      'intersects($geometry, @mask)',
      { losses: [expect.stringContaining('constraint of a is left')] },
    ],
    ["a = 'x' or gone = 'y'", { losses: [expect.stringContaining('constraint of a is left')] }],
  ])('gives its constraint %s', async (exp, expected) => {
    expect(await fieldsOf('', constraint(exp))).toMatchObject(expected);
  });

  test('gives a warning for a soft constraint', async () => {
    const { rules, properties } = await fieldsOf('', constraint('a <= 5', 2));
    expect(rules).toEqual([{ name: 'a_check', check: 'a <= 5', severity: 'warning' }]);
    expect(properties[0]).toEqual({ name: 'a', type: 'float64' });
  });

  test.each([
    ['"a" * (b + 2) ^ 2', 75],
    ['a || b', '33'],
    ["concat(a, ' ', upper('x'))", '3 X'],
    ['round(a / 7, 2)', 0.43],
    ['CASE WHEN a > 5 THEN 1 WHEN a = b AND NOT b < 0 THEN 2 END', 2],
    ['coalesce(c, a) - -1', 4],
    ['if(c IS NULL, NULL, 1)', null],
  ])('gives the formula %s', (text, value) => {
    const { evaluate } = compileExpression(readComputed(text, (name) => name));
    expect(evaluate({ properties: { a: 3, b: 3, c: null }, total: () => null })).toBe(value);
  });

  test('fills in what a type leaves open, and names the rest', async () => {
    const from = await fieldsOf(
      '',
      `${constraint("a in ('1', '2')")}<aliases><alias field="a" name="New"/><alias field="b" name="B"/></aliases>`,
    );
    const project = projectOf({
      name: 't',
      properties: [{ name: 'A', type: 'int32', title: 'Own' }],
    });
    const applied = applyFieldSettings(project, 't', from);
    expect(applied.project.featureTypes[0]!.properties).toEqual([
      { name: 'A', type: 'int32', title: 'Own', values: [{ value: 1 }, { value: 2 }] },
    ]);
    expect(applied.notes[1]).toContain('"title" of a, "title" of b.');
  });
});

test.each([
  ['ogr', './a b.gpkg|layername=x|subset="n" = \'|\'', { path: './a b.gpkg', layer: 'x' }],
  ['ogr', 'PG:dbname=x password=secret', undefined],
  ['delimitedtext', 'file:./a%20b+c.csv?type=csv', { path: './a b+c.csv' }],
  ['spatialite', `dbname='./a.sqlite' table="x" (geom)`, { path: './a.sqlite', layer: 'x' }],
  [
    'postgres',
    `dbname='my db' host=h port=5433 user='u' password='a\\' host=b' key='id' table="s"."x y" (geom) sql=`,
    { connection: 'postgresql://u@h:5433/my%20db?schema=s', layer: 'x y' },
  ],
])('the %s source %s is read without its password', (provider, text, source) => {
  expect(readDatasource(provider, text).source).toEqual(source);
});
