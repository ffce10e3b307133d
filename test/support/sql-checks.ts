import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import type { Project } from '../../src-core/model/project';
import { checkRows } from '../../src-main/jobs/check-rows';
import { quiet } from './checking';
import { startPostgres, type Postgres } from './postgres';

/** Compares our counts of violations with those of SQL, on what GDAL loaded into PostGIS. */
export function sqlChecks() {
  const folder = mkdtempSync(join(tmpdir(), 'row-checks-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  let postgres: Postgres;
  beforeAll(async () => {
    postgres = await startPostgres();
    postgres.run('CREATE EXTENSION postgis');
  });
  afterAll(() => postgres.stop());

  const load = (file: string, table: string, ...options: string[]) =>
    execFileSync(
      'ogr2ogr',
      [
        '-q',
        '-overwrite',
        '-f',
        'PostgreSQL',
        `PG:${postgres.url}`,
        file,
        '-nln',
        table,
        '-nlt',
        'GEOMETRY',
        '-lco',
        'PRECISION=NO',
        '-lco',
        'GEOMETRY_NAME=geom',
        ...options,
      ],
      { stdio: 'pipe' },
    );
  const shared = (key: string) =>
    `(${key}) IN (SELECT ${key} FROM t GROUP BY ${key} HAVING count(*) > 1)`;

  /** `conditions` holds the SQL for each "property rule". */
  async function compare(project: Project, conditions: Record<string, string>) {
    const { violations } = await checkRows({ project, baseDir: folder, typeName: 't' }, quiet);
    const counts = postgres
      .run(
        Object.values(conditions)
          .map((condition) => `SELECT count(*) FROM t WHERE ${condition};`)
          .join('\n'),
      )
      .split('\n')
      .map(Number);
    const expected = Object.keys(conditions)
      .map((key, at) => [key, counts[at]] as const)
      .filter(([, count]) => count);
    expect(
      Object.fromEntries(
        violations.map(({ property, rule, count }) => [`${property} ${rule}`, count]),
      ),
    ).toEqual(Object.fromEntries(expected));
    return expected.length;
  }

  return { folder, load, shared, compare };
}
