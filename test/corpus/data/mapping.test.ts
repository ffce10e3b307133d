// Whole deliveries in somebody else's schema, with the built command.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { corpusPath } from '../../support/corpus';
import { startPostgres } from '../../support/postgres';
import { folderForTest } from '../../support/workspace';

const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

function workplace(links: Record<string, string>) {
  const cwd = folderForTest();
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, name));
  return {
    cwd,
    ftstudio(line: string, status = 0) {
      const args = [inProject('dist/main/cli.cjs'), ...line.split(' ')];
      const result = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
      expect(result.status, result.stderr + result.stdout).toBe(status);
      return result;
    },
    edit(file: string, typeName: string, change: (type) => unknown) {
      const project = JSON.parse(readFileSync(join(cwd, file), 'utf8'));
      change(project.featureTypes.find(({ name }) => name === typeName));
      writeFileSync(join(cwd, file), JSON.stringify(project));
    },
  };
}

test('the INSPIRE tutorial, as it is written, ends in a valid document', () => {
  const text = readFileSync(inProject('docs/tutorial-inspire.md'), 'utf8');
  const { cwd, ftstudio, edit } = workplace({
    schemas: corpusPath('inspire/schemas'),
    examples: inProject('examples'),
  });
  for (const [, language, block] of text.matchAll(/```(\w+)\n([^`]*)```/g)) {
    const lines = block.trim().split('\n');
    if (language === 'sh') lines.forEach((line) => ftstudio(line.replace('ftstudio ', '')));
    else if (language === 'json')
      edit('parcels.ftype.json', 'CadastralParcel', ({ source }) =>
        Object.assign(source, JSON.parse(`{${block}}`)),
      );
    else
      for (const line of lines)
        expect(readFileSync(join(cwd, 'parcels.gml'), 'utf8')).toContain(line.trim());
  }
  const files = [
    corpusPath('inspire/schemas/cp/4.0/CadastralParcels.xsd'),
    join(cwd, 'parcels.gml'),
  ];
  const { status, stderr } = spawnSync(corpusPath('../tools/validate-gml'), files, {
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
});

test("street works arrive in the customer's own table, and a mapping reads them from there", async () => {
  const { cwd, ftstudio, edit } = workplace({ job: corpusPath('../cases/mapping') });
  ftstudio('import job/customer.sql -o p.ftype.json');
  const { stderr } = ftstudio(
    'import job/werken.shp --onto p.ftype.json --type street_work --match',
  );
  expect(stderr).toContain('nothing fills yet: supplier_code.');
  const replacing = (from: unknown[], to: string[]) =>
    from.map((one, at) => ({ from: one, to: to[at] }));
  edit('p.ftype.json', 'street_work', ({ source: { mapping } }) => {
    mapping.work_kind.valueMap = replacing([...'GAK'], ['excavation', 'resurfacing', 'cabling']);
    mapping.status.valueMap = replacing([1, 2, 3], ['planned', 'active', 'finished']);
    mapping.supplier_code = { value: 'S001' };
  });
  const violationsIn = (file: string) =>
    JSON.parse(ftstudio(`check ${file} --json`, 1).stdout).violations;
  const violations = violationsIn('p.ftype.json');
  expect(
    violations.map(
      ({ name, property, rule, count }) => `${name ?? `${property} ${rule}`} ${count}`,
    ),
  ).toEqual([
    'work_kind values 3',
    'start_date type 2',
    'contractor required 5',
    'contractor length 4',
    'dates_in_order 4',
    'depth_for_digging 4',
  ]);

  const failing = new Set<number>(violations.flatMap(({ rows }) => rows));
  const keys = [...failing].map((row) => `'W${String(row - 1).padStart(4, '0')}'`);
  edit(
    'p.ftype.json',
    'street_work',
    ({ source }) => (source.filter = `NR NOT IN (${keys.join(', ')})`),
  );
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  postgres.run(`CREATE EXTENSION postgis; ${readFileSync(join(cwd, 'job/customer.sql'), 'utf8')}`);
  ftstudio(`publish p.ftype.json --to ${postgres.url} --with-data`);
  expect(postgres.run('SELECT count(*) FROM street_work')).toBe(String(200 - failing.size));
  const columns = 'work_kind, status, start_date, depth_m, supplier_code, ST_SRID(geom)';
  expect(postgres.run(`SELECT ${columns} FROM street_work WHERE work_id = 'W0006'`)).toBe(
    'excavation|planned|2025-03-07|0.56|S001|4258',
  );

  // The server checks by SQL, and knows nothing of filters, fallbacks and corrections.
  const source = {
    connection: postgres.url,
    layer: 'street_work',
    filter: "work_id < 'W0007'",
    mapping: { depth: { from: 'depth_m', fallback: 9 }, firm: { from: 'contractor' } },
    corrections: [
      {
        key: { work_id: 'W0001' },
        field: 'contractor',
        was: 'Alfa BV',
        value: 'A name that is too long',
      },
    ],
  };
  const properties = [
    { name: 'depth', type: 'decimal', max: 5 },
    { name: 'firm', length: 20 },
    { name: 'status', length: 7 },
  ];
  const featureTypes = [{ name: 'work', source, properties }];
  writeFileSync(
    join(cwd, 'q.ftype.json'),
    JSON.stringify({ formatVersion: 1, name: 'q', featureTypes }),
  );
  expect(violationsIn('q.ftype.json').map(({ property, count }) => [property, count])).toEqual([
    ['depth', 4],
    ['firm', 1],
    ['status', 2],
  ]);
});
