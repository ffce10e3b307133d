// Edits a table's own CREATE statement. What no edit is about stays as it was written.
import { actionClauses } from '../../../../src-core/constraints/actions';
import type { Rules } from '../../../../src-core/constraints/effective';
import {
  checksOf,
  columnSql,
  defaultSql,
  foreignKeySql,
  ROW_KEY,
  ruleCheckSql,
} from '../../../../src-core/formats/geopackage/ddl';
import type {
  GpkgColumn,
  GpkgForeignKey,
  GpkgRuleCheck,
} from '../../../../src-core/formats/geopackage/plan';
import type { Property } from '../../../../src-core/model/project';
import { quoteName } from '../../../../src-core/util/quote';
import { applyTest, testsOf } from '../read/rules';
import {
  bracketsOf,
  conditionsIn,
  isSameName,
  listedNames,
  parseItem,
  parseTable,
  printed,
  printTable,
  shown,
  tokensOf,
  unquoted,
  wordOf,
  type Clause,
  type TableItem,
  type TableSql,
  type Token,
} from '../read/table-sql';
import { spellingOf } from './rule-change';

/** The rules that become checks, and their keys in a property. */
const CHECKED = { length: 'length', min: 'min', max: 'max', codes: 'values' } as const;
type Checked = keyof typeof CHECKED;

export class Definition {
  private readonly table: TableSql;

  constructor(private readonly original: string) {
    this.table = parseTable(original);
  }

  get sql(): string {
    return printTable(this.table);
  }

  get isChanged(): boolean {
    return this.sql !== printTable(parseTable(this.original));
  }

  get hasRowids(): boolean {
    return !this.table.tail.some((token) => wordOf(token) === 'WITHOUT');
  }

  get countsOn(): boolean {
    return this.clauses().some(({ clause }) =>
      clause.tokens.some((token) => wordOf(token) === 'AUTOINCREMENT'),
    );
  }

  /** Those that hold values: not the computed ones. */
  get storedColumns(): string[] {
    return this.table.items.flatMap(({ name, clauses }) =>
      name && !clauses.some(({ kind }) => kind === 'GENERATED') ? unquoted(name) : [],
    );
  }

  addColumn(column: GpkgColumn): void {
    const at = this.table.items.findLastIndex(({ name }) => name) + 1;
    this.table.items.splice(at, 0, parseItem(`\n  ${columnSql(column)}`));
  }

  /** Makes a column the integer key, in place of any primary key. A missing one comes first. */
  setKey(name: string): void {
    this.removeClauses(({ kind }) => kind === 'PRIMARY');
    const key = parseItem(`\n  ${quoteName(name)} ${ROW_KEY}`);
    const item = this.column(name);
    if (!item) return void this.table.items.unshift(key);
    item.type = key.type;
    item.clauses = [...key.clauses, ...item.clauses.filter(({ kind }) => kind !== 'NOT')];
  }

  setType(name: string, sqlType: string): void {
    this.column(name)!.type = tokensOf(` ${sqlType}`);
  }

  /** The column has its newer name already. The integer key keeps its type. */
  editColumn(before: GpkgColumn, after: GpkgColumn, isKey: boolean): void {
    const item = this.column(after.name)!;
    const set = (kinds: string[], sql: string): void => {
      item.clauses = item.clauses.filter(({ kind }) => !kinds.includes(kind));
      item.clauses.push(...parseItem(`x${sql}`).clauses);
    };
    if (!isKey) item.type = typeAfter(item.type, before, after);
    if (before.property.required !== after.property.required) {
      set(['NOT', 'NULL'], after.property.required ? ' NOT NULL' : '');
      if (!after.property.required)
        this.removeTests(before, after.name, (stated) => stated.required === true);
    }
    if (defaultSql(before) !== defaultSql(after)) set(['DEFAULT'], defaultSql(after));

    const sqlOf = (column: GpkgColumn, key: Checked): string =>
      checksOf({ ...column, name: '' }, { [key]: column.rules[key] }).join();
    const keys = Object.keys(CHECKED) as Checked[];
    const changed = keys.filter((key) => sqlOf(before, key) !== sqlOf(after, key));
    const hasOtherPattern = before.rules.pattern !== after.rules.pattern;
    const removed = this.removeTests(
      before,
      after.name,
      (stated) =>
        changed.some((key) => stated[CHECKED[key]] !== undefined) ||
        (hasOtherPattern && stated.pattern !== undefined),
    );
    const rules: Rules = {};
    for (const key of keys) {
      const was = removed[CHECKED[key]];
      // What only the type or a domain said does not become a check.
      const isChecked = was !== undefined || before.rules[key] === undefined;
      const value = changed.includes(key) ? isChecked && after.rules[key] : was;
      if (value !== false) Object.assign(rules, { [key]: value });
    }
    const checks = checksOf(after, rules);
    if (removed.required && after.property.required) set(['NOT', 'NULL'], ' NOT NULL');
    if (checks.length > 0) set([], ` CHECK (${checks.join(' AND ')})`);
  }

  /** Returns what goes with it. `name` occurs nowhere else in the statement. */
  dropColumn(name: string): string[] {
    const own = this.column(name)!;
    const uses = (tokens: Token[]): boolean => tokens.some((token) => unquoted(token) === name);
    const names = this.table.items.flatMap((item) =>
      item.name && item !== own ? unquoted(item.name) : [],
    );
    const isShared = (tokens: Token[]): boolean =>
      tokens.some((token) => names.some((other) => isSameName(unquoted(token), other)));
    const checks = this.removeConditions(uses).filter(isShared);
    const lost = checks.map((tokens) => `the check ${shown(tokens)}`);
    for (const { item, clause } of this.clauses()) {
      if (item === own || !uses(clause.tokens)) continue;
      const isFormula = clause.kind === 'GENERATED';
      lost.push(
        isFormula
          ? `the formula of ${unquoted(item.name!)}, which keeps its values`
          : `the key ${shown(clause.tokens)}`,
      );
    }
    this.removeClauses(({ tokens }) => uses(tokens));
    this.table.items = this.table.items.filter((item) => item !== own);
    // A check of other columns may be written with this one.
    for (const { kind, tokens } of own.clauses)
      if (kind === 'CHECK') this.table.items.push(parseItem(printed(tokens)));
    return lost;
  }

  /** The formulas, and the checks that a design cannot say, which use the column. */
  expressionsUsing(name: string, { property }: GpkgColumn): string[] {
    const uses = (tokens: Token[]): boolean => tokens.some((token) => unquoted(token) === name);
    const isStated = (test: Token[]): boolean =>
      applyTest(test, [{ name, type: property.type }], () => undefined);
    return this.clauses().flatMap(({ item, clause }) => {
      if (clause.kind === 'GENERATED' && uses(clause.tokens))
        return `the formula of ${unquoted(item.name!)}`;
      if (clause.kind !== 'CHECK') return [];
      const conditions = conditionsIn(clause).filter(
        (one) => uses(one) && !testsOf(one).every(isStated),
      );
      return conditions.map((one) => `the check ${shown(one)}`);
    });
  }

  dropUniqueKey(columns: string[]): void {
    this.removeClauses(
      (clause, item) => ['UNIQUE', 'PRIMARY'].includes(clause.kind) && isOn(columns, clause, item),
    );
  }

  addRule(check: GpkgRuleCheck): void {
    this.table.items.push(parseItem(`\n  ${ruleCheckSql(check)}`));
  }

  dropRules(spellings: ReadonlySet<string>): void {
    this.editChecks((condition) => {
      const tests = testsOf(condition);
      const kept = tests.filter((test) => !spellings.has(spellingOf(test)));
      return kept.length < tests.length ? kept : [condition];
    });
  }

  addRelation(key: GpkgForeignKey): void {
    this.table.items.push(parseItem(`\n  ${foreignKeySql(key)}`));
  }

  dropRelation(key: GpkgForeignKey): void {
    const own = this.relation(key);
    this.removeClauses((clause) => clause === own);
  }

  setActions(key: GpkgForeignKey): void {
    const clause = this.relation(key);
    if (!clause) return this.addRelation(key);
    const { tokens } = clause;
    for (let at; (at = tokens.findIndex((token) => wordOf(token) === 'ON')) >= 0;) {
      tokens.splice(at, /^(?:SET|NO)$/.test(wordOf(tokens[at + 2])) ? 4 : 3);
    }
    const end = tokens.findIndex((token) => /^(?:NOT|DEFERRABLE)$/.test(wordOf(token)));
    tokens.splice(end < 0 ? tokens.length : end, 0, ...tokensOf(actionClauses(key)));
  }

  private relation({ columns, table }: GpkgForeignKey): Clause | undefined {
    const own = this.clauses()
      .filter(
        ({ item, clause }) =>
          ['REFERENCES', 'FOREIGN'].includes(clause.kind) && isOn(columns, clause, item),
      )
      .map(({ clause }) => clause);
    return (
      own.find(({ tokens }) => tokens.some((token) => isSameName(unquoted(token), table))) ?? own[0]
    );
  }

  private column(name: string): TableItem | undefined {
    return this.table.items.find((item) => item.name && isSameName(unquoted(item.name), name));
  }

  private clauses(): { item: TableItem; clause: Clause }[] {
    return this.table.items.flatMap((item) => item.clauses.map((clause) => ({ item, clause })));
  }

  private removeClauses(goes: (clause: Clause, item: TableItem) => boolean): void {
    for (const item of this.table.items)
      item.clauses = item.clauses.filter((clause) => !goes(clause, item));
  }

  /** Takes out the tests of one column that `goes` picks by what they state. Returns all that they stated. */
  private removeTests(
    { property: { type } }: GpkgColumn,
    name: string,
    goes: (stated: Property) => boolean,
  ): Property {
    const all: Property = { name, type };
    const isPicked = (test: Token[]): boolean => {
      const stated: Property = { name, type };
      return applyTest(test, [stated], () => undefined) && goes(stated);
    };
    this.editChecks((condition) => {
      const tests = testsOf(condition);
      const picked = tests.filter(isPicked);
      for (const test of picked) applyTest(test, [all], () => undefined);
      return picked.length > 0 ? tests.filter((test) => !picked.includes(test)) : [condition];
    });
    return all;
  }

  private removeConditions(goes: (condition: Token[]) => boolean): Token[][] {
    const removed: Token[][] = [];
    this.editChecks((condition) => (goes(condition) ? (removed.push(condition), []) : [condition]));
    return removed;
  }

  /** A check keeps its name, and goes with its last condition. */
  private editChecks(edit: (condition: Token[]) => Token[][]): void {
    this.removeClauses((clause) => {
      if (clause.kind !== 'CHECK') return false;
      const before = conditionsIn(clause);
      const after = before.flatMap(edit);
      if (after.length === before.length && after.every((one, at) => one === before[at]))
        return false;
      const [opening, closing] = bracketsOf(clause.tokens);
      const conditions = after.map((one) =>
        one.some((token) => wordOf(token) === 'OR') ? `(${shown(one)})` : shown(one),
      );
      clause.tokens.splice(
        opening + 1,
        closing - opening - 1,
        ...tokensOf(conditions.join(' AND ')),
      );
      return after.length === 0;
    });
  }
}

function isOn(columns: string[], { tokens }: Clause, { name }: TableItem): boolean {
  const own = name ? [unquoted(name)] : listedNames(tokens);
  return own.length === columns.length && own.every((one, at) => isSameName(one, columns[at]));
}

/** A type that only changes its size keeps its spelling, such as VARCHAR. */
function typeAfter(declared: Token[], before: GpkgColumn, after: GpkgColumn): Token[] {
  const baseOf = ({ sqlType }: GpkgColumn): string => sqlType.split('(')[0]!;
  if (baseOf(before) !== baseOf(after)) return tokensOf(` ${after.sqlType}`);
  const base = printed(declared).replace(/\s*\([^]*/, '');
  const sizeOf = ({ rules: { length, precision, scale } }: GpkgColumn): string => {
    if (/DEC|NUM/i.test(base)) return precision === undefined ? '' : `(${precision},${scale})`;
    return length !== undefined && /CHAR|CLOB|TEXT|BLOB/i.test(base) ? `(${length})` : '';
  };
  return sizeOf(before) === sizeOf(after) ? declared : tokensOf(base + sizeOf(after));
}
