// What the mapping makes of the first rows, property by property.
import { valueIn, type Row, type Value } from '../../values/value';
import { valueAt } from '../batch/column';
import type { TypeData } from '../check';
import { fieldsReadBy } from '../mapping/plan';
import { designedValueAt } from '../mapping/structured';

export interface MappedLine {
  path: string;
  /** The field that it reads as it is, whether the mapping names it or it has the same name. */
  field?: string;
  /** Different ones. `before` has the value of each field that is read. */
  samples: { before: Value[]; after: Value }[];
}

export interface MappingPreview {
  lines: MappedLine[];
  unread: string[];
}

const ROWS = 50;
const SAMPLES = 3;

export async function previewMapping({ reader, progress }: TypeData): Promise<MappingPreview> {
  const { store, typeName, schema } = reader.layer;
  const picked = await reader.pickedRows(progress);
  const rows =
    picked?.subarray(0, ROWS) ??
    Uint32Array.from({ length: Math.min(ROWS, await reader.count()) }, (_, row) => row);
  const cells = new Map(schema.properties.map(({ name }) => [name, [] as Value[]]));
  const results = new Map([...reader.steps.keys()].map((name) => [name, [] as Value[]]));
  if (rows.length > 0) {
    for await (const batch of store.read(typeName, { rows })) {
      for (const [name, values] of cells) {
        for (let at = 0; at < batch.length; at++)
          values.push(valueAt(batch.columns.get(name)!, at));
      }
    }
    for await (const batch of reader.read({ rows, onProgress: progress })) {
      for (const [name, { column }] of batch.properties) {
        const { property } = reader.steps.get(name)!;
        for (let at = 0; at < batch.length; at++)
          results.get(name)!.push(designedValueAt(property, column, at));
      }
    }
  }

  const lines = [...reader.steps].flatMap(([name, top]) => {
    const walk = (step: typeof top, values: Value[]): MappedLine[] => {
      const fields = [...new Set(fieldsReadBy({ ...step, members: [] }))];
      const all = values.map((after, at) => ({
        before: fields.map((field) => cells.get(field.name)![at] ?? null),
        after,
      }));
      const filled = all.filter(({ before, after }) =>
        [...before, after].some((one) => one !== null),
      );
      const samples = [...new Map(filled.map((one) => [JSON.stringify(one), one])).values()];
      const field = step.kind === 'field' && !step.formula ? step.field.name : undefined;
      return [
        { path: step.path, field, samples: samples.slice(0, SAMPLES) },
        ...step.members.flatMap((member) =>
          walk(
            member,
            values.map((value) => memberOf(value, member.property.name)),
          ),
        ),
      ];
    };
    return walk(top, results.get(name)!);
  });
  const read = new Set([...reader.steps.values()].flatMap(fieldsReadBy));
  return { lines, unread: schema.properties.flatMap((one) => (read.has(one) ? [] : one.name)) };
}

function memberOf(value: Value, name: string): Value {
  const [object] = [value].flat();
  return object && typeof object === 'object' ? valueIn(object as Row, name) : null;
}
