// Tables on a real server, read by SQL and, for comparison, row by row.
import { VectorTile } from '@mapbox/vector-tile';
import { PbfReader } from 'pbf';
import { expect } from 'vitest';
import { findViolations, type TypeData } from '../../src-core/data/check';
import { RowReader } from '../../src-core/data/mapping/reader';
import { addLayers } from '../../src-core/data/infer';
import { profileLayer } from '../../src-core/data/profile';
import type { RowSelection } from '../../src-core/data/profile/report';
import type { DataStore } from '../../src-core/data/store';
import { selectRows } from '../../src-core/data/table';
import { emptyProject } from '../../src-core/editing/edits/project';
import type { Project, Property, Source } from '../../src-core/model/project';
import { openLayer } from '../../src-main/sources/open';
import { tile } from '../../src-main/jobs/map';
import { scan } from '../../src-main/jobs/scan';
import { withTypeData } from '../../src-main/sources/type-data';
import { quietJob } from './layers';

export async function importTables(connection: string, ...layers: string[]) {
  const sources = layers.length ? layers.map((layer) => ({ connection, layer })) : [{ connection }];
  const found = await scan({ sources, sampleRows: 3 }, quietJob);
  expect(found.diagnostics).toEqual([]);
  const { project, diagnostics } = addLayers(emptyProject('live'), found.layers, '/');
  const told = [...found.layers.flatMap((layer) => layer.diagnostics), ...diagnostics];
  return { project, layers: found.layers, told: told.map(({ message }) => message).join('\n') };
}

export function typeOf(project: Project, name: string) {
  const type = project.featureTypes.find((one) => one.name === name)!;
  return { ...type, by: Object.fromEntries(type.properties.map((one) => [one.name, one])) };
}

/** The same project with these keys added to properties of a type. */
export function edited(project: Project, name: string, edits: Record<string, Partial<Property>>) {
  const featureTypes = project.featureTypes.map((type) => {
    if (type.name !== name) return type;
    return { ...type, properties: type.properties.map((one) => ({ ...one, ...edits[one.name] })) };
  });
  return { project: { ...project, featureTypes }, baseDir: '/', typeName: name };
}

function withoutServer(store: DataStore): DataStore {
  return Object.create(store, { server: { value: undefined } });
}

export async function expectSameProfile(source: Source) {
  const { store, typeName } = await openLayer(source);
  try {
    const reports = [];
    for (const one of [store, withoutServer(store)]) {
      const { count, fields, geometries, schema } = await profileLayer(one, typeName, {
        sampleRows: 0,
      });
      // Values that are as common as each other come in either order.
      const tidy = fields.map(({ top, ...field }) => ({
        ...field,
        longest: /time$/.test(field.type) || field.longest,
        counts: top?.map((entry) => entry.count),
        top: field.distinct <= 50 && new Set(top),
      }));
      reports.push({ count, fields: tidy, geometries, schema });
    }
    expect(reports[0]).toEqual(reports[1]);
  } finally {
    await store.close();
  }
}

/** Does the work both ways, expects the same, and says how many rows the first way fetched. */
async function bothWays<Result>(
  type: ReturnType<typeof edited>,
  work: (data: TypeData) => Promise<Result>,
) {
  const run = async (data: TypeData) => {
    const { layer } = data.reader;
    const plain = { ...layer, store: withoutServer(layer.store), stamp: `${layer.stamp} plain` };
    const expected = await work({ ...data, reader: new RowReader(data.reader.type, plain) });
    let fetched = 0;
    const read = layer.store.read.bind(layer.store);
    layer.store.read = async function* (...request) {
      for await (const batch of read(...request)) {
        fetched += batch.length;
        yield batch;
      }
    };
    const result = await work(data);
    expect(result).toEqual(expected);
    return { result, fetched };
  };
  return (await withTypeData(type, quietJob, run, undefined))!;
}

export async function checkBothWays(type: ReturnType<typeof edited>) {
  const { result, fetched } = await bothWays(type, async (data) => {
    const { violations, rowCount } = await findViolations(data);
    return { violations, rowCount };
  });
  const counts = result.violations.map((one) => [`${one.property} ${one.rule}`, one.count]);
  return { counts: Object.fromEntries(counts), fetched };
}

export function selectBothWays(type: ReturnType<typeof edited>, selection: RowSelection) {
  return bothWays(type, async (data) => {
    const rows = await selectRows(data, selection);
    const [total, page] = [await rows.total(), await rows.stretch(2, 30)];
    return { total, page, place: await rows.positionOf(page[3] ?? 0) };
  });
}

export async function tileOver(source: Source, z: number, east: number, north: number) {
  const x = Math.floor(((east + 180) / 360) * 2 ** z);
  const y = Math.floor(
    (0.5 - Math.asinh(Math.tan((north * Math.PI) / 180)) / 2 / Math.PI) * 2 ** z,
  );
  const { data, thinned } = await tile({ source, z, x, y }, quietJob);
  const layer = new VectorTile(new PbfReader(data)).layers.features;
  const ids = Array.from({ length: layer?.length ?? 0 }, (_, index) => layer!.feature(index).id!);
  return { ids, thinned };
}
