// Seeded hand-made tables. Without an edit the dump stays the same, and with one only that aspect
// changes. For a long run, set FTSTUDIO_RUNS and FTSTUDIO_SEED.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Property } from '../../../src-core/model/project';
import { folders } from '../../support/exported';
import { geopackageFaults } from '../../support/geopackage-faults';
import {
  dumpOf,
  expectUntouched,
  gdalTemplate,
  opened,
  withTables,
} from '../../support/hand-made-geopackage';
import { errorsOf } from '../../support/publish-targets';

const numRuns = Number(process.env.FTSTUDIO_RUNS ?? 20);
const seed = Number(process.env.FTSTUDIO_SEED ?? 1);
const newFolder = folders();

const STANDARD_TYPES = [
  'TEXT',
  'TEXT(4)',
  'INTEGER',
  'MEDIUMINT',
  'BOOLEAN',
  'FLOAT',
  'DOUBLE',
  'DATE',
  'DATETIME',
  'BLOB',
];
const TYPES = [...STANDARD_TYPES, 'varchar (6)', 'NUMERIC(5, 2)', 'UNSIGNED BIG INT', ''];
const VALUES = [
  '0',
  '4',
  '-5',
  '12.5',
  '9e999',
  '9007199254740993',
  "''",
  "' it''s '",
  "'007'",
  "'0000-00-00'",
  "'2020-01-02'",
  "'2020-01-02 03:04:05+02:00'",
  "x'00ff'",
  "CAST(x'e9' AS TEXT)",
];
/** $ is the column, and # the one before it. */
const CLAUSES = [
  'COLLATE NOCASE',
  'NOT NULL',
  'UNIQUE',
  "DEFAULT (lower('X'))",
  'DEFAULT -1',
  'DEFAULT CURRENT_TIMESTAMP',
  'CHECK ($ >= 0)',
  'CONSTRAINT sane CHECK ($ BETWEEN 1 AND 9 AND $ <> 5)',
  "CHECK ($ IS NULL OR $ IN ('a', '4'))",
  'CHECK (length($) < 9)',
  'REFERENCES base ON DELETE SET NULL DEFERRABLE',
  '/* a, (remark */',
  '-- check (\n',
];
const DEPENDANTS = [
  'CREATE INDEX i@ ON t ($ COLLATE RTRIM DESC)',
  'CREATE INDEX i@ ON t (#, $)',
  'CREATE INDEX i@ ON t (length($)) WHERE # NOTNULL',
  'CREATE VIEW v@ AS SELECT id, $ FROM t',
  'CREATE VIEW v@ AS SELECT * FROM t WHERE $ NOTNULL',
  'CREATE TRIGGER g@ AFTER INSERT ON t BEGIN UPDATE t SET $ = NEW.$ WHERE id = NEW.id; END',
  "INSERT INTO gpkg_data_columns (table_name, column_name, name, mime_type) VALUES ('t', '%', 'short@', 'a/b')",
  '',
  '',
];
const NAMES = ['a', 'Order', 'b c', 'é"'];
const EDITS: Record<string, (property: Property) => Partial<Property> | undefined> = {
  rename: () => ({ name: 'renamed' }),
  title: () => ({ title: 'Another' }),
  required: ({ required }) => ({ required: !required }),
  indexed: ({ indexed }) => ({ indexed: !indexed }),
  unique: ({ unique }) => ({ unique: !unique }),
  widen: ({ type }) =>
    type === 'text'
      ? { length: 99 }
      : type === 'int32'
        ? { type: 'int64' }
        : { description: 'Wide' },
  bound: ({ type }) =>
    /^(?:int|float)/.test(type!) ? { max: 20 } : { values: undefined, default: undefined },
  text: () => ({
    type: 'text',
    min: undefined,
    max: undefined,
    values: undefined,
    precision: undefined,
    scale: undefined,
    length: undefined,
    default: undefined,
    defaultTo: undefined,
    references: undefined,
  }),
  drop: () => undefined,
};

const column = fc.record({
  type: fc.constantFrom(...TYPES),
  clauses: fc.shuffledSubarray(CLAUSES, { maxLength: 3 }),
  values: fc.shuffledSubarray(VALUES, { minLength: 2, maxLength: 2 }),
  isTame: fc.boolean(),
  dependant: fc.constantFrom(...DEPENDANTS),
});
const scenario = fc.record({
  columns: fc.array(column, { minLength: 4, maxLength: 4 }),
  key: fc.constantFrom(
    'INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL',
    'INTEGER PRIMARY KEY',
    'INT PRIMARY KEY',
    'INTEGER',
  ),
  target: fc.constantFrom(...NAMES),
  edit: fc.constantFrom(...Object.keys(EDITS)),
});

it(
  'changes nothing without an edit, and one aspect with one',
  { timeout: 5000 * numRuns },
  async () => {
    const folder = newFolder();
    const template = gdalTemplate(folder);
    const states: [before: string, after: string][] = [];
    let edited = 0;
    for (const [run, { columns, key, target, edit }] of fc
      .sample(scenario, { seed, numRuns })
      .entries()) {
      const spelled = (text: string, at: number) =>
        text.replace(
          /[$#@%]/g,
          (sign) =>
            ({
              $: `[${NAMES[at]}]`,
              '#': `[${NAMES.at(at - 1)}]`,
              '@': String(at),
              '%': NAMES[at]!,
            })[sign]!,
        );
      const lines = columns.map(({ type, clauses }, at) =>
        spelled(`$ ${type} ${clauses.join(' ')}`, at),
      );
      const rows = [0, 1].map(
        (row) =>
          `(${7 * row + 3}, ${columns.map(({ values, isTame }) => (isTame ? row + 1 : values[row])).join()})`,
      );
      const sql = `CREATE TABLE t (id ${key}, ${lines.join(',\n')}); PRAGMA ignore_check_constraints = ON;
      INSERT OR IGNORE INTO t VALUES ${rows.join()}; ${columns.map(({ dependant }, at) => spelled(dependant, at)).join(';')}`;
      const [original, path] = ['original', 'edited'].map((name) =>
        withTables(template, join(folder, `${name}-${run}.gpkg`), sql),
      );
      try {
        await expectUntouched(path!);
        const file = await opened(path!);
        const type = file.typeOf('t');
        const keys = EDITS[edit]!(type.properties.find(({ name }) => name === target)!);
        file.edit(`t.${target}`, keys);
        type.indexes = type.indexes
          ?.filter(({ properties }) => keys ?? !properties.includes(target))
          .map((index) => ({
            ...index,
            properties: index.properties.map((name) => (name === target && keys?.name) || name),
          }));

        const before = dumpOf(path!);
        const plan = await file.plan();
        expect(
          plan.diagnostics.map(({ code }) => code),
          errorsOf(plan),
        ).not.toContain('cannot-change');
        if (errorsOf(plan) || plan.steps.some(({ offendingRows }) => offendingRows)) {
          expect(await file.refusal({ allowDataLoss: true })).not.toBe('');
          continue;
        }
        const own = columns[NAMES.indexOf(target)]!;
        const mentions = (entry: string) => before[entry]?.includes(`[${target}]`);
        const mayChange = (entry: string): boolean =>
          entry === 'table t' ||
          entry.startsWith('cells gpkg_data_col') ||
          (['rename', 'drop', 'text'].includes(edit) &&
            [`cells t.${target}`, 'cells t.renamed'].includes(entry)) ||
          (['rename', 'drop'].includes(edit) &&
            (mentions(entry) || entry.startsWith('cells gpkg_contents'))) ||
          (['indexed', 'unique'].includes(edit) &&
            entry.startsWith('index') &&
            (mentions(entry) || !before[entry]));
        const changed = await file.send({ allowDataLoss: plan.losesData });
        expect(changed.filter((entry) => !mayChange(entry))).toEqual([]);

        const after = dumpOf(path!);
        for (const [at, line] of lines.entries())
          if (NAMES[at] !== target)
            expect(after['table t']).toContain(line.replace(/(?:\s|\/\*.*\*\/|--.*)*$/, ''));
        const lasting = own.clauses.filter(
          (clause) => edit !== 'drop' && /^(?:COLLATE|DEFAULT \()/.test(clause),
        );
        for (const clause of lasting) expect(after['table t']).toContain(clause);
        if (edit === 'rename') expect(after['cells t.renamed']).toBe(before[`cells t.${target}`]);
        // Compiling an insert also compiles the triggers.
        file.query('INSERT INTO t (id) SELECT 1 WHERE false');
        if (
          key.startsWith('INTEGER P') &&
          columns.every((one) => STANDARD_TYPES.includes(one.type))
        )
          states.push([original!, path!]);
        edited++;
      } catch (error) {
        throw new Error(`Run ${run}, ${edit} of ${target}, in: ${sql}`, { cause: error });
      }
    }
    expect(edited).toBeGreaterThan(numRuns / 2);
    const faults = geopackageFaults(template, ...states.flat());
    const isValid = (path: string) => !faults.some((fault) => fault.startsWith(path));
    expect(states.filter(([before, after]) => isValid(before) && !isValid(after))).toEqual([]);
  },
);
