// The indexes that a change drops and makes. They are found by their columns, so those that
// someone else made keep their names, collations and sort order.
import { createIndexSql } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgIndex } from '../../../../src-core/formats/geopackage/plan';
import { freeName } from '../../../../src-core/util/text';
import type { SqliteFile } from '../../../pipeline/sqlite';
import { pragma } from '../read/keys';
import { printed, tokensOf, wordOf } from '../read/table-sql';
import { quoteName } from '../../../../src-core/util/quote';
import type { LayerChange } from './change';
import { dropSql, isNamed, type Rehearsal } from './rehearsal';

interface LiveIndex extends GpkgIndex {
  /** A UNIQUE or PRIMARY KEY in the table's statement. */
  isConstraint: boolean;
}

/** Those on whole columns and all rows. */
export function indexesIn(file: SqliteFile, table: string): LiveIndex[] {
  const whole = `${pragma('index_list', table)} WHERE NOT partial`;
  return file
    .records(['name', 'unique', 'origin'], whole)
    .flatMap(({ name = '', unique, origin }) => {
      const columns = file.records(['name'], pragma('index_info', name)).map((one) => one.name!);
      return columns.every(Boolean)
        ? { name, columns, unique: unique === '1', isConstraint: origin !== 'c' }
        : [];
    });
}

/** Worked out after the renames. */
export class IndexChange {
  readonly dropped: LiveIndex[];
  /** The statements of those that only get another name, by that name. */
  private readonly renamed = new Map<string, string>();
  private readonly renaming: string[] = [];

  constructor(
    private readonly change: LayerChange,
    private readonly rehearsal: Rehearsal,
  ) {
    const [[older], [newer]] = [change.older.parts, change.newer.parts];
    const before = older.indexes.map((index) => {
      return { ...index, columns: index.columns.map((name) => change.columnNow(older, name)) };
    });
    const live = indexesIn(rehearsal.reader, newer.name);
    this.dropped = live.filter((index) => {
      const [was, is] = [before, newer.indexes].map((list) =>
        list.find((one) => haveSameColumns(one, index)),
      );
      const isStated = was && (was.unique || !index.unique);
      return isStated && (index.unique ? !is?.unique : !is || (is.unique && !was.unique));
    });
    for (const index of live.filter((one) => !this.dropped.includes(one))) {
      const was = before.find((one) => one.name === index.name && haveSameColumns(one, index));
      const is = was && newer.indexes.find((one) => haveSameColumns(one, index));
      if (!is || is.name === index.name) continue;
      const tokens = tokensOf(rehearsal.objects(newer.name).find(isNamed(index.name))!.sql);
      const [head, rest] = [
        tokens.slice(0, index.unique ? 3 : 2),
        tokens.slice(tokens.findIndex((token) => wordOf(token) === 'ON')),
      ];
      this.renamed.set(is.name, `${printed(head)} \0 ${printed(rest).trimStart()}`);
      this.renaming.push(index.name);
    }
  }

  get droppingSql(): string[] {
    const own = this.dropped.flatMap(({ name, isConstraint }) => (isConstraint ? [] : name));
    return [...own, ...this.renaming].map((name) => dropSql({ type: 'index', name }));
  }

  /** Once all tables have their new form. */
  creatingSql(): string[] {
    const [{ name: table, indexes }] = this.change.newer.parts;
    const live = indexesIn(this.rehearsal.reader, table);
    return indexes.flatMap((index) => {
      const renamed = this.renamed.get(index.name);
      const isThere = live.some(
        (one) => haveSameColumns(one, index) && (one.unique || !index.unique),
      );
      if (isThere && !renamed) return [];
      const objects = this.rehearsal.objects();
      const name = freeName(index.name, (one) => objects.some(isNamed(one)));
      return (
        renamed?.replace('\0', () => quoteName(name)) ?? createIndexSql(table, { ...index, name })
      );
    });
  }
}

function haveSameColumns(one: GpkgIndex, other: GpkgIndex): boolean {
  return one.columns.join('\0') === other.columns.join('\0');
}
