import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { corpusPath } from '../../support/corpus';
import { projectOf } from '../../support/export-models';
import { quietJob, readLayer, reportOf } from '../../support/layers';
import { duck } from '../../support/parquet';
import { folderForTest } from '../../support/workspace';

const expected = JSON.parse(readFileSync(corpusPath('exchange/expected.json'), 'utf8'));

it.each(expected.filter(({ format }) => format === 'geoparquet'))(
  '$file is read and written as DuckDB reads it',
  async ({ file, expect: facts }) => {
    const source = { path: corpusPath(`exchange/${file}`) };
    const { schema, count } = await reportOf(source);
    const names = facts.fields.map(({ name }) => name).filter((name) => name !== 'geometry_bbox');
    expect([count, schema.properties.map(({ name }) => name)]).toEqual([facts.rows, names]);
    expect(schema.properties.at(-1)!.geometry!.crs).toBe('EPSG:4326');

    const baseDir = folderForTest();
    const path = join(baseDir, 'out.parquet');
    const project = projectOf({ name: 'rows', properties: schema.properties, source });
    const job = { project, baseDir, format: 'geoparquet', path, keepRejects: false, protect: [] };
    await exportFiles({ ...job, withData: true }, quietJob);
    const valuesIn = (one: string) =>
      duck(`SELECT ${names.slice(0, -1).map((name) => `"${name}"`)} FROM '${one}'`);
    expect(await valuesIn(path)).toEqual(await valuesIn(source.path));

    // The file of all kinds of shape mixes axes, which one column of ours cannot.
    const where = names.includes('wkt') ? "WHERE NOT regexp_matches(wkt, ' (Z|M|ZM) ')" : '';
    const theirs = await duck(`SELECT geometry::TEXT FROM '${source.path}' ${where}`);
    const numbersIn = ([text]: unknown[]) =>
      (String(text).match(/-?\d[\d.e-]*/g) ?? []).map(Number).filter(Boolean);
    const ours = await duck(`SELECT geometry::TEXT FROM '${path}' ${where}`);
    expect(ours.map(numbersIn)).toEqual(theirs.map(numbersIn));
    expect((await readLayer({ path })).numbers).toHaveLength(facts.rows);
  },
);
