import type { RangeVar } from 'libpg-query';
import type { FeatureType, Named, Property, PropertyType } from '../../model/project';
import { NameScope } from '../../targets/name-scope';
import type { ImportNotes, Place } from '../../importing/notes';
import type { Statement } from './statements';

/** The objects of one kind, by schema and name. */
class Objects<Item extends Named> {
  private readonly byName = new Map<string, Map<string, Item>>();
  private readonly names = new NameScope();
  private readonly items = new Set<Item>();

  /** Gives the item its schema as a prefix where another schema has its name. */
  add(path: string[], item: Item): Item {
    const [name = '', schema = 'public'] = [...path].reverse();
    const earlier = this.byName.get(name) ?? new Map<string, Item>();
    const replaced = earlier.get(schema);
    if (replaced) this.items.delete(replaced);
    item.name = replaced?.name ?? this.names.claim(earlier.size > 0 ? `${schema}_${name}` : name);
    this.byName.set(name, earlier.set(schema, item));
    this.items.add(item);
    return item;
  }

  find(path: string[]): Item | undefined {
    const [name = '', schema] = [...path].reverse();
    const known = this.byName.get(name);
    // A name without a schema depends on the search path, so any schema will do.
    const found =
      known?.get(schema ?? 'public') ?? (schema ? undefined : [...(known?.values() ?? [])][0]);
    return found && this.items.has(found) ? found : undefined;
  }

  remove(item: Item | undefined): void {
    if (item) this.items.delete(item);
  }

  list(): Item[] {
    return [...this.items];
  }
}

/** What the statements so far have defined. */
export class ScriptCatalog {
  readonly tables = new Objects<FeatureType>();
  readonly types = new Objects<PropertyType>();
  readonly parents = new Map<FeatureType, FeatureType>();
  /** What must wait until every table is there. */
  readonly afterwards: (() => void)[] = [];
  private statement: Statement = { text: '', line: 1 };
  private cursor = { bytes: new Uint8Array(), offset: 0, lines: 0 };

  constructor(readonly notes: ImportNotes) {}

  begin(statement: Statement): void {
    this.statement = statement;
    this.cursor = { bytes: new TextEncoder().encode(statement.text), offset: 0, lines: 0 };
  }

  /** The parser counts bytes from the start of the statement. */
  place(location = 0): Place {
    const { cursor } = this;
    const wanted = Math.max(location, 0);
    for (; cursor.offset < wanted; cursor.offset++)
      if (cursor.bytes[cursor.offset] === 10) cursor.lines++;
    while (cursor.offset > wanted) if (cursor.bytes[--cursor.offset] === 10) cursor.lines--;
    return { line: this.statement.line + cursor.lines };
  }

  lost(message: string, location?: number): void {
    this.notes.lost(this.place(location), message);
  }

  /** Notes on a table what it has and a design cannot say, for the losses of an SQL export. */
  notKept(table: FeatureType | undefined, what: string): void {
    if (table && !table.notKept?.includes(what)) (table.notKept ??= []).push(what);
  }

  /** Also warns of it now. `what` is a phrase such as "the trigger audit". */
  leaveOut(table: FeatureType, what: string, location?: number): void {
    this.lost(`${table.name}: a design has no place for ${what}.`, location);
    this.notKept(table, what);
  }

  /** Its own column, or an inherited one. */
  column(table: FeatureType, name: string): Property | undefined {
    const lineage = new Set([table]);
    for (const owner of lineage) {
      const column = owner.properties.find((one) => one.name === name);
      if (column) return column;
      lineage.add(this.parents.get(owner) ?? owner);
    }
    return undefined;
  }
}

export function pathOf(relation: RangeVar | undefined): string[] {
  const name = relation?.relname ?? '';
  return relation?.schemaname ? [relation.schemaname, name] : [name];
}
