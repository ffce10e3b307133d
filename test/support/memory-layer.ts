// Rows held in memory, read through a design as a file's would be.
import type { Geometry } from 'geojson';
import type { Column } from '../../src-core/data/batch/batch';
import type { TypeData } from '../../src-core/data/check';
import { buildColumn } from '../../src-core/data/batch/column-builder';
import { RowReader, type OpenLayer } from '../../src-core/data/mapping/reader';
import { buildGeometryColumn } from '../../src-core/geometry/builder';
import type { DataStore } from '../../src-core/data/store';
import type { FeatureType, Project, Property, ValueType } from '../../src-core/model/project';
import { findType, type ResolvedType } from '../../src-core/model/resolve';
import type { Value } from '../../src-core/values/value';

export type Fields = Record<string, [type: ValueType, values: (Value | Geometry)[]]>;

/** Small, so that every test crosses the ends of batches. */
const BATCH_ROWS = 7;
let layerCount = 0;

/** `reads` lists the columns of each read. */
export function memoryLayer(fields: Fields): OpenLayer & { reads: string[][] } {
  const count = Object.values(fields)[0]![1].length;
  const properties = Object.entries(fields).map(([name, [type]]) => ({ name, type }));
  const schema = { name: 'layer', properties, guesses: [], diagnostics: [] };
  const reads: string[][] = [];
  const columnOf = (name: string, rows: number[]): Column => {
    const [type, values] = fields[name]!;
    const picked = rows.map((row) => values[row]);
    return type === 'geometry'
      ? buildGeometryColumn(picked as Geometry[], { z: /\d,\d+,\d/.test(JSON.stringify(values)) })
      : buildColumn(type as 'text', picked as Value[]);
  };
  const store: DataStore = {
    typeNames: async () => ['layer'],
    schema: async () => schema,
    count: async () => count,
    bounds: async () => undefined,
    close: async () => undefined,
    async *read(_, { columns = Object.keys(fields), rows: wanted, onProgress } = {}) {
      reads.push(columns);
      const all = wanted ? Array.from(wanted) : [...Array(count).keys()];
      for (let start = 0; start < all.length; start += BATCH_ROWS) {
        onProgress?.(start / all.length);
        const rows = all.slice(start, start + BATCH_ROWS);
        yield {
          length: rows.length,
          rows: Uint32Array.from(rows),
          columns: new Map(columns.map((name) => [name, columnOf(name, rows)])),
        };
      }
    },
  };
  return { store, typeName: 'layer', schema, stamp: `memory ${layerCount++}`, reads };
}

/** A feature type whose source is the layer of the same name. */
export function typeOf(
  name: string,
  properties: Property[],
  rest: Partial<FeatureType> = {},
): FeatureType {
  return { name, source: { path: name }, properties, ...rest };
}

export function projectOf(...featureTypes: FeatureType[]): Project {
  return { formatVersion: 1, name: 'test', featureTypes };
}

export function dataOf(
  project: Project,
  layers: Record<string, OpenLayer>,
  typeName = project.featureTypes[0]!.name,
): TypeData {
  const readerFor = (type: ResolvedType) =>
    type.source && new RowReader(type, layers[type.source.path!]!);
  return {
    project,
    reader: readerFor(findType(project, typeName)!)!,
    readerOf: async (type) => readerFor(type),
    progress: () => undefined,
  };
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
