// How the older and the newer form of one layer belong together.
import { createHash } from 'node:crypto';
import { actionClauses } from '../../../../src-core/constraints/actions';
import { alike, pairUp, unpaired } from '../../../../src-core/compare/pairing';
import { crsOf, isConvertible } from '../../../../src-core/compare/value-type';
import { isStructured } from '../../../../src-core/data/mapping/structured';
import { columnSql } from '../../../../src-core/formats/geopackage/ddl';
import type {
  GpkgColumn,
  GpkgForeignKey,
  GpkgTable,
} from '../../../../src-core/formats/geopackage/plan';
import { idOf } from '../../../../src-core/editing/lookup';
import { pairColumns } from '../../../../src-core/sql/migrate/pairs';
import type { LiveLayer } from './existing';
import { placedIn, relationsOf, type Layer, type Placed } from './plan';
import type { Renaming } from './renames';
import type { RuleChange } from './rule-change';

/** A column that goes is first renamed like this, which marks every use of it in the schema. */
export const LEAVING = 'ftstudio_dropped_';
const LEAVING_NAME = new RegExp(`${LEAVING}\\w+`, 'g');

export class LayerChange {
  /** The older table of each newer one that has one. */
  readonly parts: Map<GpkgTable, GpkgTable>;
  /** Where each newer column takes its values from. */
  readonly origins = new Map<GpkgColumn, Placed>();
  readonly dropped: Placed[];
  /** In the newer names. `altered` are those with other actions. Filled by `pairRelations`. */
  readonly relations: Record<'dropped' | 'added' | 'altered', GpkgForeignKey[]> = {
    dropped: [],
    added: [],
    altered: [],
  };
  /** Set by the steps for the columns. */
  rules?: RuleChange;
  /** For each older table: what its columns are called once they are renamed. */
  private readonly names = new Map<GpkgTable, Map<string, string>>();

  constructor(
    readonly older: LiveLayer,
    readonly newer: Layer,
  ) {
    const [before, after] = [placedIn(older), placedIn(newer)];
    for (const [to, from] of pairColumns(older, newer)) {
      const { column } = after[newer.columns.indexOf(to)]!;
      const origin = before[older.columns.indexOf(from)]!;
      const areJson = isStructured(from.property) && isStructured(to.property);
      if (areJson || isConvertible(from.property.type, to.property.type))
        this.origins.set(column, origin);
    }
    const kept = new Set(this.origins.values());
    this.dropped = before.filter((one) => !kept.has(one) && !this.isCarriedKey(one));
    const roleOf = ({ owner, shape }: GpkgTable): string =>
      owner ? `shape ${idOf(shape!.property)}` : 'main';
    this.parts = pairUp(
      older.parts,
      newer.parts,
      alike(roleOf),
      alike(({ name }) => name),
    );
    for (const part of older.parts) this.names.set(part, this.planNames(part));
  }

  columnNow(part: GpkgTable, name: string): string {
    return this.names.get(part)!.get(name) ?? name;
  }

  renamingsIn(part: GpkgTable): Renaming[] {
    return [...this.names.get(part)!].flatMap(([from, to]) => (from === to ? [] : { from, to }));
  }

  /** The columns that an older table loses, once they are renamed. */
  leaving(part: GpkgTable): string[] {
    return [...this.names.get(part)!.values()].filter((name) => name.startsWith(LEAVING));
  }

  /** The columns that are new to a newer table, though they may come from another. */
  addedTo(part: GpkgTable): GpkgColumn[] {
    const isKey = ({ name }: GpkgColumn): boolean => name === part.key.name;
    return part.columns.filter(
      (one) =>
        !isKey(one) &&
        (!this.origins.has(one) || this.origins.get(one)!.part !== this.parts.get(part)),
    );
  }

  /** A text with the older names of the columns that are leaving. */
  inOlderNames(text: string): string {
    const moves = this.older.parts.flatMap((part) => this.renamingsIn(part));
    return text.replace(LEAVING_NAME, (name) => moves.find(({ to }) => to === name)?.from ?? name);
  }

  /** Whether another column than before is the integer key. */
  get hasNewKey(): boolean {
    const [{ key, columns }] = this.newer.parts;
    const [before] = this.older.parts;
    if (!this.keepsNumbers) {
      return (
        this.origins.get(columns.find(({ name }) => name === key.name)!)!.column.name !==
        before.key.name
      );
    }
    if (!this.older.hasKeyColumn) return key.name !== before.key.name;
    return [...this.origins.values()].some(({ column }) => column.name === before.key.name);
  }

  pairRelations(all: LayerChange[]): void {
    const before = relationsOf(this.older).map((key): GpkgForeignKey => {
      const other = all.find(({ older }) => older.name === key.table);
      return {
        ...key,
        columns: key.columns.map((name) => this.columnNow(this.older.parts[0], name)),
        table: other?.newer.name ?? key.table,
        targets: key.targets.map((name) => other?.columnNow(other.older.parts[0], name) ?? name),
      };
    });
    const after = relationsOf(this.newer);
    const pairs = pairUp(
      before,
      after,
      alike(({ columns, table, targets }) => JSON.stringify([columns, table, targets])),
    );
    this.relations.dropped = unpaired(before, pairs);
    this.relations.added = after.filter((key) => !pairs.has(key));
    this.relations.altered = after.filter(
      (key) => pairs.has(key) && actionClauses(key) !== actionClauses(pairs.get(key)!),
    );
  }

  /** The name of an older table once the tables are renamed. */
  nameNow(part: GpkgTable): string {
    return [...this.parts].find(([, older]) => older === part)?.[0].name ?? part.name;
  }

  /** The numbers of the rows stay as they are where the design has no key of its own for them. */
  get keepsNumbers(): boolean {
    const [{ key, columns }] = this.newer.parts;
    const column = columns.find(({ name }) => name === key.name);
    return !column || !this.origins.has(column);
  }

  private planNames(part: GpkgTable): Map<string, string> {
    const own = this.older.hasKeyColumn ? [part.key.name] : [];
    const mark = `${LEAVING}${this.older.parts.indexOf(part)}_`;
    const id = createHash('sha256').update(this.older.name).digest('hex').slice(0, 6);
    const all = [...new Set([...own, ...part.columns.map(({ name }) => name)])];
    const names = new Map(all.map((name, at) => [name, `${mark}${at}_${id}`]));
    if (part.owner || (!this.hasNewKey && own.length > 0))
      names.set(part.key.name, this.newer.parts[0].key.name);
    for (const { part: holder, column } of placedIn(this.newer)) {
      const origin = this.origins.get(column);
      if (origin?.part === part && this.parts.get(holder) === part)
        names.set(origin.column.name, column.name);
    }
    return names;
  }

  private isCarriedKey({ part, column }: Placed): boolean {
    return column.name === part.key.name && this.keepsNumbers;
  }
}

/** Whether a value is stored in another way. */
export function needsConverting(from: GpkgColumn, to: GpkgColumn): boolean {
  const takesAnyShape = to.property.geometry?.type === 'Geometry';
  const traits = ({ storage, property: { type, list, geometry } }: GpkgColumn): string =>
    JSON.stringify([
      storage,
      type,
      list,
      storage === 'shape' && [
        takesAnyShape || geometry?.type,
        geometry && crsOf(geometry),
        !geometry?.z,
        !geometry?.m,
      ],
    ]);
  return traits(from) !== traits(to);
}

/** SQLite stores all whole numbers alike, and all reals. */
export function isRewritten(from: GpkgColumn, to: GpkgColumn): boolean {
  const both = [from, to].map(({ property }) => (property.list ? 'list' : property.type)).join();
  return needsConverting(from, to) && !/^(?:int\d+,int\d+|float32,float64)$/.test(both);
}

/** What SQLite knows of a column, apart from its name and its relation. */
export function definitionOf(column: GpkgColumn): string {
  return columnSql({ ...column, name: '', refersTo: undefined });
}
