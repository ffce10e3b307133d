// QGIS projects with their data beside them.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findType } from '../../../src-core/model/resolve';
import { checkRows } from '../../../src-main/jobs/check-rows';
import { readDesign } from '../../../src-main/sources/designs';
import { exportTo, folders, point, writeFeatures } from '../../support/exported';
import { SURVEY, writeSurveyRows } from '../../support/field-survey';

const newFolder = folders();

test('an exported project imports with its data, or says that it is gone', async () => {
  const folder = newFolder();
  const path = join(folder, 'out.qgz');
  writeSurveyRows(folder);
  await exportTo('gpkg', SURVEY, folder, { format: 'qgis', path });
  const first = readFileSync(path);
  await exportTo('gpkg', SURVEY, folder, { format: 'qgis', path });
  expect(readFileSync(path).equals(first)).toBe(true);

  const { project, diagnostics } = (await readDesign({ path }))!;
  expect(diagnostics).toEqual([]);
  const outline = (from: typeof project) =>
    findType(from, 'tree')!.properties.map(({ name, type, list, values }) =>
      // A GeoPackage holds a list as JSON, as the export says.
      ({ name, type: list ? 'json' : type, values }),
    );
  expect(outline(project)).toEqual(outline(SURVEY));
  expect(project.featureTypes[0]!.source).toEqual({
    path: join(folder, 'out.gpkg'),
    layer: 'tree',
  });

  rmSync(join(folder, 'out.gpkg'));
  const without = (await readDesign({ path }))!;
  expect(without.project.featureTypes[0]!.source).toBeUndefined();
  expect(without.diagnostics[0]!.message).toContain('./out.gpkg is not found');
});

test('constraints that the rows break give way, and are named', async () => {
  const folder = newFolder();
  const path = join(folder, 'old.qgs');
  writeFeatures(join(folder, 'rows.geojson'), [
    [{ kind: 'a', low: 5, high: 1 }, point(5, 52)],
    [{ kind: 'z', low: 12, high: null }, point(6, 52)],
  ]);
  writeFileSync(
    path,
    `<qgis projectname=""><projectlayers><maplayer type="vector"><layername>Rows</layername>
      <datasource>C:\\Users\\someone\\rows.geojson</datasource><provider>ogr</provider>
      <constraints><constraint field="high" constraints="1"/></constraints>
      <constraintExpressions>
        <constraint field="kind" exp="kind IN ('a', 'b')"/>
        <constraint field="low" exp="low &gt;= 0 AND low &lt;= 10 AND high &gt; low"/>
      </constraintExpressions>
    </maplayer></projectlayers></qgis>`,
  );
  const { project, diagnostics } = (await readDesign({ path }))!;
  const { properties, rules } = findType(project, 'Rows')!;
  expect(properties.slice(0, 3)).toMatchObject([
    { values: [{ value: 'a' }, { value: 'b' }, { value: 'z' }] },
    { min: 0, max: 12 },
    { required: false },
  ]);
  expect(rules).toMatchObject([{ check: 'high > low', severity: 'warning' }]);
  expect(diagnostics.filter(({ severity }) => severity === 'warning')).toHaveLength(4);
  const check = await checkRows({ project, baseDir: folder, typeName: 'Rows' }, { progress() {} });
  expect(check.violations.map(({ severity }) => severity)).toEqual(['warning']);
});

test.each([
  ['empty.qgz', '', 'Cannot unpack empty.qgz'],
  ['cut.qgs', '<qgis projectname=""><projectlayers>', 'cut.qgs, line 1'],
  ['maps.qgs', '<qgis projectname=""/>', 'no vector layers'],
])('%s is refused with its cause', async (name, content, cause) => {
  const path = join(newFolder(), name);
  writeFileSync(path, content);
  await expect(readDesign({ path })).rejects.toThrow(cause);
});
