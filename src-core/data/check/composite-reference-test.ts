import type { CompositeReference, ValueType } from '../../model/project';
import { convertValue, keyOf, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import { valueAt } from '../batch/column';
import type { DesignedBatch, RowReader } from '../mapping/reader';
import { Offenders, type RowTest } from './row-test';

/** `targets` read the rows pointed to. As in SQL, a row that lacks one of the values passes. */
export function compositeReferenceTest(
  { properties, references }: CompositeReference,
  targets: RowReader[],
  tick: () => void,
): RowTest {
  const types = references.map((name) => targets[0]!.steps.get(name)!.property.type);
  return {
    properties,
    rules: ['foreignKeys'],
    settings: targets.map((reader) => [references, reader.signature(references)]),
    async start() {
      const keys = new Set<string>();
      for (const reader of targets) {
        for await (const batch of reader.read({ properties: references, onProgress: tick })) {
          for (let at = 0; at < batch.length; at++)
            keys.add(keyFor(valuesAt(batch, references, at), types));
        }
      }
      const offenders = new Offenders([properties[0]!], 'foreignKeys', properties);
      return {
        add(batch) {
          for (let at = 0; at < batch.length; at++) {
            const values = valuesAt(batch, properties, at);
            if (values.includes(null) || keys.has(keyFor(values, types))) continue;
            offenders.add(batch.rows[at]!, values.map(textOf).join(', '));
          }
        },
        finish: () => offenders.findings(),
      };
    },
  };
}

function valuesAt({ properties }: DesignedBatch, names: string[], index: number): Value[] {
  return names.map((name) => valueAt(properties.get(name)!.column, index));
}

function keyFor(values: Value[], types: ValueType[]): string {
  const parts = values.map((value, at) => {
    const converted = convertValue(value, types[at]!);
    return converted.ok && converted.value !== null ? keyOf(converted.value, types[at]!) : [];
  });
  return JSON.stringify(parts);
}
