// Which checks of a table go or come with the rules of its type. A check counts for what it
// demands, whoever wrote it and whatever it is called.
import { bindRule } from '../../../../src-core/constraints/rules';
import { demandsOf } from '../../../../src-core/constraints/rules/condition';
import { defaultSql } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgRuleCheck } from '../../../../src-core/formats/geopackage/plan';
import { quoteName } from '../../../../src-core/util/quote';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { nameOfClause, readCondition } from '../read/row-rules';
import { applyTest, testsOf } from '../read/rules';
import {
  conditionsIn,
  isSameName,
  parseItem,
  parseTable,
  unquoted,
  type Token,
} from '../read/table-sql';
import { definitionOf, type LayerChange } from './change';
import { objectsIn } from './rehearsal';
import { describeTable } from '../read/describe';

export interface RuleChange {
  /** The conditions that go, as `spellingOf` gives them once the columns are renamed. */
  leaving: Set<string>;
  /** The names of their rules. */
  dropped: string[];
  added: GpkgRuleCheck[];
}

export function spellingOf(tokens: Token[], rename = (name: string) => name): string {
  return JSON.stringify(
    tokens.map((token) =>
      token.text.startsWith("'") ? token.text : rename(unquoted(token)).toLowerCase(),
    ),
  );
}

export function ruleChangeOf(change: LayerChange, file: SqliteFile): RuleChange {
  const { older, newer } = change;
  const [before] = older.parts;
  const [after] = newer.parts;
  const wanted = after.ruleChecks ?? [];
  const columns = before.columns.map(({ name, property }) => ({ ...property, name }));
  const nameNow = (name: string): string =>
    change.columnNow(before, columns.find((one) => isSameName(one.name, name))?.name ?? name);
  const ruleNames = [...(older.record?.type.rules ?? []), ...(newer.type.rules ?? [])].map(
    ({ name }) => name,
  );
  // An import that lists what it did not keep has read every check that a rule can say.
  const statesAll = !older.record && newer.type.notKept !== undefined;

  const isOwnTable = older.record !== undefined && older.record.type.notKept === undefined;

  const created = objectsIn(file, before.name).find(({ type }) => type === 'table');
  const checks = parseTable(created?.sql ?? '').items.flatMap(({ clauses }) =>
    clauses.filter(({ kind }) => kind === 'CHECK'),
  );
  // An import reads the checks before it widens a column to fit its rows.
  const schema = checks.length > 0 ? describeTable(file, before.name, {}).schema : undefined;
  const declared = (schema?.properties ?? []).map((one) => ({
    ...one,
    type: one.type ?? schema!.propertyTypes?.find(({ name }) => name === one.propertyType)?.type,
  }));
  const present = checks.flatMap((clause) => {
    const name = nameOfClause(clause);
    return conditionsIn(clause)
      .flatMap(testsOf)
      .map((tokens) => {
        const read = readCondition(tokens, columns);
        const isOfColumn = applyTest(tokens, structuredClone(declared), () => undefined);
        const isImported = Boolean(read && readCondition(tokens, declared));
        const isNamed = name !== undefined && ruleNames.includes(name);
        const demands = read ? demandsOf(read.condition, (one) => nameNow(one.name)) : [];
        const wasRecorded =
          demands.length > 0 && demands.every((one) => recordedDemands(change).includes(one));
        return {
          name: name ?? `${before.name}_check`,
          spelling: spellingOf(tokens, nameNow),
          demands,
          isOfColumn,
          mayGo: isOfColumn
            ? isNamed && wasRecorded
            : wasRecorded || (isImported && (isNamed || statesAll)) || (isNamed && isOwnTable),
        };
      });
  });

  // An import makes a warning of a check that rows break, and that is no edit.
  const relaxed = (newer.type.rules ?? []).filter(
    ({ name, severity }) =>
      severity === 'warning' &&
      !older.record?.type.rules?.some((one) => one.name === name && one.severity !== 'warning'),
  );
  const isRelaxed = (check: string): boolean =>
    relaxed.some(({ name }) => [name, name.replace(/_\d+$/, '')].includes(check));
  const leaving = new Set(present.filter(({ name, mayGo }) => mayGo && !isRelaxed(name)));
  const added = wanted.filter(({ source, condition }) => {
    const used = source.properties.map((property) =>
      after.columns.find((one) => one.property === property)!,
    );
    const demands = demandsOf(
      source.condition,
      (property) => used[source.properties.indexOf(property)]!.name,
    );
    const spellings = conditionsIn(parseItem(`CHECK (${condition})`).clauses[0]!)
      .flatMap(testsOf)
      .map((one) => spellingOf(one));
    // An edit of a column rewrites the tests that are about it alone.
    const isEdited = used.some((one) => {
      const origin = change.origins.get(one);
      return !origin || definitionOf(origin.column) !== definitionOf(one);
    });
    const standing = present.filter(
      (one) =>
        !(one.isOfColumn && isEdited) &&
        (spellings.includes(one.spelling) ||
          (one.demands.length > 0 && one.demands.every((demand) => demands.includes(demand)))),
    );
    const isEnforced =
      spellings.every((spelling) => standing.some((one) => one.spelling === spelling)) ||
      demands.every((demand) => standing.some((one) => one.demands.includes(demand)));
    if (isEnforced) for (const one of standing) leaving.delete(one);
    return !isEnforced;
  });
  return {
    leaving: new Set([...leaving].map(({ spelling }) => spelling)),
    dropped: [...new Set([...leaving].map(({ name }) => name))],
    added,
  };
}

/** What the rules of the last publish demand, in the newer names of the columns. */
function recordedDemands(change: LayerChange): string[] {
  const [before] = change.older.parts;
  const properties = before.columns.map(({ property }) => property);
  return (change.older.record?.type.rules ?? []).flatMap((rule) => {
    const bound = bindRule(rule, properties);
    if ('error' in bound) return [];
    return demandsOf(bound.condition, (one) =>
      change.columnNow(before, before.columns[properties.indexOf(one)]!.name),
    );
  });
}

export function countBreaking(
  change: LayerChange,
  { source, condition }: GpkgRuleCheck,
  file: SqliteFile,
): number {
  const values = change.newer.parts[0].columns
    .filter(({ property }) => source.properties.includes(property))
    .map((column) => {
      const origin = change.origins.get(column);
      const value = origin
        ? quoteName(origin.column.name)
        : defaultSql(column).replace(' DEFAULT ', '') || 'NULL';
      const isRetyped = origin && origin.column.storage !== column.storage;
      return `${isRetyped ? `CAST(${value} AS ${column.storage})` : value} AS ${quoteName(column.name)}`;
    });
  const rows = `SELECT ${values.join(', ')} FROM ${FILE}.${quoteName(change.older.name)}`;
  return Number(file.values(`SELECT count(*) FROM (${rows}) WHERE NOT (${condition})`)[0]![0]);
}
