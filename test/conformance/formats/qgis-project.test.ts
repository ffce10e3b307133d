// What real QGIS makes of an exported project, over a GeoPackage and over PostGIS, and of a QML form.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { computeRows } from '../../../src-core/values/computed';
import { findType } from '../../../src-core/model/resolve';
import type { Project } from '../../../src-core/model/project';
import { publish } from '../../../src-main/jobs/publish';
import { readDesign } from '../../../src-main/sources/designs';
import { exportTo, folders } from '../../support/exported';
import { SURVEY, writeSurveyRows } from '../../support/field-survey';
import { startPostgres, type Postgres } from '../../support/postgres';
import { inQgis } from '../../support/qgis';

const TREE = { code: 'B1', planted: '2000-01-01' };
/** A layer, what is typed into a new feature, and the field that then refuses it. */
const ENTRIES: [layer: string, values: object, refusedBy?: string][] = [
  ['tree', TREE],
  ['tree', { ...TREE, height: 120.5, cost: 0.07, species: 1, stems: 32767, watered: '06:00:00' }],
  ['tree', { ...TREE, felled: '2000-01-01', genus: 'other', species: 3, note: null }],
  ['tree', { ...TREE, code: null }, 'code'],
  ['tree', { ...TREE, code: 'A1' }, 'code'],
  ['tree', { ...TREE, code: 'b1' }, 'code'],
  ['tree', { ...TREE, code: 'B1\n' }, 'code'],
  ['tree', { ...TREE, genus: 'ash' }, 'genus'],
  ['visit', { tree: 'A1', round: null }, 'round'],
  ['tree', { ...TREE, species: 3 }, 'species'],
  ['tree', { ...TREE, height: 120.51 }, 'height'],
  ['tree', { ...TREE, height: -0.01 }, 'height'],
  ['tree', { ...TREE, stems: 0 }, 'stems'],
  ['tree', { ...TREE, stems: 32768 }, 'stems'],
  ['tree', { ...TREE, cost: 1e6 }, 'cost'],
  ['tree', { ...TREE, planted: '1899-12-31' }, 'planted'],
  ['tree', { ...TREE, felled: '1999-12-31' }, 'felled'],
  ['tree', { ...TREE, watered: '05:59:59' }, 'watered'],
  ['tree', { ...TREE, tag: 'no uuid' }, 'tag'],
  ['tree', { ...TREE, note: 'none' }],
  ['tree', { ...TREE, genus: 'other', note: 'none' }, 'genus'],
  ['visit', { tree: 'A1', round: 1 }],
  ['visit', { tree: 'A2', round: 1 }, 'round'],
  ['visit', { tree: 'Z9', round: 1 }, 'tree'],
  ['sample', { tree: 'A2', round: 1 }],
  ['sample', { tree: 'A2' }],
  ['sample', { tree: 'A2', round: 2 }, 'tree'],
];

const FORMULAS = [
  'properties.a + properties.b - 1',
  'properties.a - properties.b',
  '-properties.a * 2 / properties.b % 3',
  'Math.round(properties.a) + Math.pow(properties.b, 2)',
  'Math.max(properties.a, properties.b)',
  'properties.a > 0 && !(properties.b <= 1) ? 1 : 2',
  'properties.a == properties.b || properties.t ? properties.t.length : properties.a || 7',
];
const OPERANDS = [
  { a: -2.5, b: 2, t: 'xyz' },
  { a: 3, b: 4, t: '' },
  { a: null, b: 2, t: null },
  { a: 0, b: null, t: null },
  { a: null, b: null, t: null },
];
const CHECKS = [
  'last - first = 2',
  'first + 2 = last',
  "dateDifference(last, first, 'h') = 48",
  'area(geom) = 6 AND geomLength(geom) = 12 AND numPoints(geom) = 4',
  "t ILIKE 'X_z' AND t NOT IN ('01', 'b')",
];
const SUMS: Project = {
  formatVersion: 1,
  name: 'sums',
  featureTypes: [
    {
      name: 'sums',
      properties: [
        ...['a', 'b'].map((name) => ({ name, type: 'float64' as const })),
        { name: 't', type: 'text' },
        ...FORMULAS.map((expression, at) => ({
          name: `f${at}`,
          type: 'float64' as const,
          expression,
        })),
      ],
    },
    ...CHECKS.map((check, at) => ({
      name: `check${at}`,
      properties: [
        ...['first', 'last'].map((name) => ({ name, type: 'date' as const })),
        { name: 't', type: 'text' as const },
        { name: 'geom', geometry: { type: 'Polygon' as const, crs: 'EPSG:28992' } },
      ],
      rules: [{ name: 'rule', check }],
    })),
  ],
};

const newFolder = folders();
let folder: string;
let postgres: Postgres;
let before: Record<string, string>;
let found;

const sqlite = (query: string) =>
  execFileSync('sqlite3', [join(folder, 'gpkg.gpkg'), query], { encoding: 'utf8' }).trim();
const STORED = [
  "SELECT * FROM tree WHERE code < 'B' ORDER BY code",
  'SELECT * FROM visit WHERE id < 3 ORDER BY id',
];
const rows = () => ({
  gpkg: sqlite(STORED.join(';').replace('* FROM tree', 'quote(crown), * FROM tree')),
  postgis: postgres.run(`${STORED.join(';')};`),
});

beforeAll(async () => {
  folder = newFolder();
  writeSurveyRows(folder);
  postgres = await startPostgres();
  postgres.run('CREATE EXTENSION postgis;');
  const job = { project: SURVEY, baseDir: folder, address: postgres.url, allowDataLoss: false };
  await publish({ ...job, withData: true }, { progress() {} });
  const write = (project: Project, name: string, options: object) =>
    exportTo('gpkg', project, folder, { format: 'qgis', path: join(folder, name), ...options });
  const connection = postgres.url.replace('@', ':secret@');
  const exports = { qgis: { layersFrom: 'postgis' as const, connection } };
  await write(SURVEY, 'gpkg.qgz', {});
  await write({ ...SURVEY, exports }, 'postgis.qgz', { withData: false });
  await write(SUMS, 'sums.qgz', { withData: false });
  await write(SURVEY, 'styled.gpkg', { format: 'gpkg' });
  before = rows();

  found = inQgis(`
os.environ["TZ"] = "Europe/Amsterdam"
time.tzset()
folder, entries, operands = json.loads(${JSON.stringify(JSON.stringify([folder, ENTRIES, OPERANDS]))})
def plain(value):
    return None if value == NULL else value
def outline(container):
    return [{e.name(): outline(e)} if hasattr(e, "children") else e.name() for e in container.children()]
def offered(layer, genus):
    with form_for(layer, new_feature(layer, {"genus": genus})) as form:
        box = form.findChild(QComboBox, "species")
        return [box.itemText(at) for at in range(1, box.count())]
def examine(name):
    layers = open_project(f"{folder}/{name}.qgz")
    project = QgsProject.instance()
    tree = layers["tree"]
    fresh = new_feature(tree, {})
    found = {
        "valid": {name: layer.isValid() for name, layer in layers.items()},
        "crs": [project.crs().authid(), tree.crs().authid()],
        "colours": colours_at([tree], [(5, 52), (7, 52)]),
        "relations": sorted([r.referencingLayer().shortName(), r.fieldPairs(), r.isValid()] for r in project.relationManager().relations().values()),
        "form": outline(tree.editFormConfig().invisibleRootContainer()),
        "widgets": {f.name(): f.editorWidgetSetup().type() for f in tree.fields()},
        "decimals": tree.fields().field("cost").editorWidgetSetup().config()["Precision"],
        "alias": tree.fields().field("code").alias(),
        "defaults": [fresh["note"], fresh["genus"], fresh["stems"], fresh["planted"] == QDate.currentDate()],
        "offered": [offered(tree, genus) for genus in ("oak", "elm", "other")],
        "refusals": [refusals(layers[layer], new_feature(layers[layer], values)) for layer, values, *_ in entries],
        "warnings": refusals(tree, new_feature(tree, {"height": 1, "crown": 2}), QgsFieldConstraints.ConstraintStrengthSoft),
        "stored": [refusals(layers[name], f) for name in ("tree", "visit") for f in layers[name].getFeatures()],
    }
    project.write(f"{folder}/{name}-saved.qgs")
    save_through_form(tree, "note", "new")
    save_through_form(layers["visit"], "note", "new")
    found["added"] = [
        add_through_form(tree, {"code": "B1", "height": 121}),
        add_through_form(tree, {"code": "B1", "planted": "2000-01-02", "felled": "2000-01-01"}),
        add_through_form(tree, {"code": "B1", "height": 12.125, "crown": 2, "cost": 7.25}),
        add_through_form(layers["visit"], {"round": 1}, {"tree": "A2"}),
        add_through_form(layers["visit"], {"round": 1}, {"tree": "B1"}),
    ]
    return found
result = {name: examine(name) for name in ("gpkg", "postgis")}

styled = open_layer(f"{folder}/styled.gpkg", "tree")
result["styled"] = [refusals(styled, new_feature(styled, values)) for layer, values, *_ in entries if layer == "tree"]

layers = open_project(f"{folder}/sums.qgz")
sums = layers.pop("sums")
computed = [f.name() for f in sums.fields() if f.defaultValueDefinition().applyOnUpdate()]
result["sums"] = [{name: plain(sums.defaultValue(sums.fields().indexOf(name), new_feature(sums, row))) for name in computed} for row in operands]
def breaks(layer, last, shape, t):
    # The clocks go back between these days.
    feature = new_feature(layer, {"first": "2024-10-26", "last": last, "t": t})
    feature.setGeometry(QgsGeometry.fromWkt(shape))
    return bool(refusals(layer, feature))
result["checks"] = [
    [breaks(layer, "2024-10-28", "POLYGON((0 0,3 0,0 4,0 0))", "xyz"), breaks(layer, "2024-10-29", "POLYGON((0 0,3 0,0 5,0 0))", "xz"), breaks(layer, None, "", None)]
    for name, layer in sorted(layers.items())
]
`);
}, 240_000);

afterAll(() => postgres?.stop());

const refusalsOf = (entries: typeof ENTRIES) =>
  entries.map(([, , field]) => (field ? [field] : []));

describe.each(['gpkg', 'postgis'] as const)('a project over %s', (store) => {
  test('opens with its layers, styles and relations', () => {
    expect(found[store]).toMatchObject({
      valid: { tree: true, visit: true, sample: true, 'Trees & <shrubs>: species': true },
      crs: ['EPSG:4326', 'EPSG:4326'],
      colours: ['#ff0000', '#ffffff'],
      relations: [
        ['sample', { tree: 'tree', round: 'round' }, true],
        ['visit', { tree: 'code' }, true],
      ],
    });
  });

  test('has a form with sections, widgets, defaults and a list that follows another field', () => {
    const { form, ...rest } = found[store];
    expect(form).toContainEqual({ Kind: ['genus', 'species'] });
    expect(form.at(-1)).toBe('ftstudio_visit_tree');
    expect(rest).toMatchObject({
      widgets: { genus: 'ValueMap', species: 'ValueRelation', cost: 'Range', planted: 'DateTime' },
      decimals: 2,
      alias: 'Code',
      defaults: ["it's \\ new", 'oak', 1, true],
      offered: [
        ["Turner's oak", 'Red oak & 100% + more'],
        ['Wych elm'],
        ["Turner's oak", 'Red oak & 100% + more', 'Wych elm'],
      ],
    });
  });

  test('refuses what the design refuses, and nothing else', () => {
    expect(found[store].refusals).toEqual(refusalsOf(ENTRIES));
    expect(found[store].stored).toEqual([[], [], [], []]);
    expect(found[store].warnings).toEqual(['crown']);
    expect(found[store].added).toEqual([false, false, true, false, true]);
  });

  test('saves what was typed and computed, and changes nothing else', () => {
    expect(rows()[store]).toBe(before[store]!.replaceAll('|old', '|new'));
    const query = "SELECT height, cost, trunk, sign, genus, listed FROM tree WHERE code = 'B1';";
    expect(store === 'gpkg' ? sqlite(query) : postgres.run(query)).toBe(
      '12.125|7.25|10.125|B1!|oak|',
    );
  });

  test('imports with its rules after QGIS has saved it again', async () => {
    const { project } = (await readDesign({ path: join(folder, `${store}-saved.qgs`) }))!;
    const rules = findType(project, 'tree')!.declared.rules!;
    expect(rules).toEqual(expect.arrayContaining(SURVEY.featureTypes[0]!.rules!));
  });
});

test('the project over PostGIS holds no password', () => {
  const text = execFileSync('unzip', ['-p', join(folder, 'postgis.qgz')], { encoding: 'utf8' });
  expect(text).toContain("user='postgres'");
  expect(text).not.toContain('secret');
});

test('a GeoPackage that was edited is not replaced by the next export', async () => {
  const again = exportTo('gpkg', SURVEY, folder, {
    format: 'qgis',
    path: join(folder, 'gpkg.qgz'),
  });
  await expect(again).rejects.toThrow('gpkg.gpkg exists and has been edited');
});

test('the style stored in a GeoPackage has the same constraints', () => {
  expect(found.styled).toEqual(refusalsOf(ENTRIES.filter(([layer]) => layer === 'tree')));
});

test('computed fields get the values that the design gives', () => {
  const rows = computeRows(findType(SUMS, 'sums')!, OPERANDS);
  expect(found.sums).toEqual(rows.map(({ a, b, t, ...computed }) => computed));
});

test('rules on dates, shapes and texts pass, fail and stay open', () => {
  expect(found.checks).toEqual(CHECKS.map(() => [false, true, false]));
});
