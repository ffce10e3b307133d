// Gives generated keys a value where the source has none: the same ones in every run.
import { createHash } from 'node:crypto';
import type { Column } from '../../../src-core/data/batch/batch';
import { valueAt } from '../../../src-core/data/batch/column';
import { buildColumn, type AttributeType } from '../../../src-core/data/batch/column-builder';
import { InputError } from '../../../src-core/util/input-error';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { INTEGER_RANGES } from '../../../src-core/values/convert';

export class Numbering {
  private highest: bigint;

  /** `label` names the type and the property. */
  constructor(
    private readonly property: ResolvedProperty,
    private readonly label: string,
  ) {
    this.highest = /^[1-9]\d*$/.test(String(property.min)) ? BigInt(property.min!) - 1n : 0n;
  }

  /** New numbers come after all that were seen. */
  see(column: Column): void {
    if (column.kind !== 'number' && column.kind !== 'int64') return;
    const { nulls, values } = column;
    let highest = values[0] ?? 0;
    let hasValue = false;
    for (let index = 0; index < nulls.length; index++) {
      if (nulls[index] || (hasValue && values[index]! <= highest)) continue;
      highest = values[index]!;
      hasValue = true;
    }
    if (hasValue && highest > this.highest) this.highest = BigInt(highest);
  }

  /** Fills the gaps in the batches of one pass over the rows. */
  start(): (column: Column, rows: Uint32Array) => Column {
    const type = this.property.type as AttributeType;
    let last = this.highest;
    const next = (row: number): string =>
      type === 'uuid' ? uuidOf(`${this.label} ${row}`) : this.spelled(++last);
    return (column, rows) => {
      if (!column.nulls.includes(1)) return column;
      const values = Array.from(rows, (row, index) => valueAt(column, index) ?? next(row));
      return buildColumn(type, values);
    };
  }

  private spelled(number: bigint): string {
    const { type, max } = this.property;
    const most = /^-?\d+$/.test(String(max)) ? BigInt(max!) : INTEGER_RANGES[type as 'int64'][1];
    if (number <= most) return String(number);
    throw new InputError(
      `${this.label} has no numbers left for new rows after ${most}. Give it a wider type or range.`,
    );
  }
}

export function isNumbered({ generated, list, type, values }: ResolvedProperty): boolean {
  // A new number would not be in the code list.
  if (values?.length) return false;
  return Boolean(generated) && !list && (type === 'uuid' || type.startsWith('int'));
}

/** Version 8, the one for UUIDs made from a SHA-256 hash. */
function uuidOf(name: string): string {
  const hex = createHash('sha256').update(name).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}
