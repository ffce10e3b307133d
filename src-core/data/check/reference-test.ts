import type { ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { convertValue, keyOf, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import { valueAt } from '../batch/column';
import type { RowReader } from '../mapping/reader';
import { designedValueAt } from '../mapping/structured';
import { Offenders, type RowTest } from './row-test';
import { sourceValueAt } from './value-test';

/** The values that a relation may point to. */
export class KeySet {
  /** How many rows have a value. */
  rows = 0;
  private readonly keys = new Set<Value>();

  constructor(private readonly type: ValueType) {}

  get size(): number {
    return this.keys.size;
  }

  async addAll(reader: RowReader, name: string, tick: () => void): Promise<void> {
    for await (const batch of reader.read({ properties: [name], onProgress: tick })) {
      const { column } = batch.properties.get(name)!;
      for (let index = 0; index < batch.length; index++) this.add(valueAt(column, index));
    }
  }

  add(value: Value): void {
    const key = this.keyFor(value);
    if (key === null) return;
    this.keys.add(key);
    this.rows++;
  }

  has(value: Value): boolean {
    return this.keys.has(this.keyFor(value));
  }

  private keyFor(value: Value): Value {
    const result = convertValue(value, this.type);
    if (!result.ok) return null;
    return typeof result.value === 'string' ? keyOf(result.value, this.type) : result.value;
  }
}

/** `targets` read the rows that hold the property pointed to. */
export function referenceTest(
  property: ResolvedProperty,
  target: ResolvedProperty,
  targets: RowReader[],
  tick: () => void,
): RowTest {
  // A GML link into another document cannot be followed.
  const isGmlId = /^(?:gml_id|fid)$/.test(target.id ?? target.name);
  const isElsewhere = (item: Value): boolean => isGmlId && /[:/#]/.test(textOf(item));
  return {
    properties: [property.name],
    rules: ['references'],
    target: { property: target, readers: targets },
    settings: targets.map((reader) => reader.signature([target.name])),
    async start() {
      const keys = new KeySet(target.type);
      for (const reader of targets) await keys.addAll(reader, target.name, tick);
      const offenders = new Offenders([property.name], 'references');
      return {
        add({ properties, rows, length }) {
          const designed = properties.get(property.name)!;
          for (let index = 0; index < length; index++) {
            const value = designedValueAt(property, designed.column, index);
            for (const item of Array.isArray(value) ? value : [value]) {
              if (item === null || keys.has(item) || isElsewhere(item)) continue;
              offenders.add(rows[index]!, property.list ? item : sourceValueAt(designed, index));
            }
          }
        },
        finish: () => offenders.findings(),
      };
    },
  };
}
