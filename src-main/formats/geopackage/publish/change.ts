// How the older and the newer form of one layer belong together.
import { alike, pairUp } from '../../../../src-core/compare/pairing';
import { crsOf, isConvertible } from '../../../../src-core/compare/value-type';
import { isStructured } from '../../../../src-core/data/mapping/structured';
import { columnSql } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { idOf } from '../../../../src-core/editing/lookup';
import { pairColumns } from '../../../../src-core/sql/migrate/pairs';
import type { LiveLayer } from './existing';
import { placedIn, type Layer, type Placed } from './plan';

export class LayerChange {
  /** The older table of each newer one that has one. */
  readonly parts: Map<GpkgTable, GpkgTable>;
  /** Where each newer column takes its values from. */
  readonly origins = new Map<GpkgColumn, Placed>();
  readonly dropped: Placed[];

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

/** What SQLite knows of a column, apart from its name and its relation. */
export function definitionOf(column: GpkgColumn): string {
  return columnSql({ ...column, name: '', refersTo: undefined });
}
