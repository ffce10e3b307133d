// The layers that a file has for those of a design.
import { alike, pairUp } from '../../../../src-core/compare/pairing';
import { idOf } from '../../../../src-core/editing/lookup';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import { STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import type { FeatureType, Project } from '../../../../src-core/model/project';
import type { SqlPlan } from '../../../../src-core/sql/plan/plan';
import type { SqliteFile } from '../../../pipeline/sqlite';
import { describeTable } from '../read/describe';
import { pragma } from '../read/keys';
import { layersOf } from '../read/store';
import { isSameName } from '../read/table-sql';
import { baselineTypes, type FoundLayer } from './baseline';
import { layerOf, planLayers, type Layer } from './plan';
import { recordsIn, type DesignRecord } from './record';
import { objectsIn } from './rehearsal';

/** Its design is the baseline. The names of its tables, columns and key are the real ones. */
export interface LiveLayer extends Layer {
  record?: DesignRecord;
  isView: boolean;
  /** Otherwise its key is SQLite's own rowid. */
  hasKeyColumn: boolean;
}

interface Named {
  name: string;
  type?: Pick<FeatureType, 'id' | 'name'>;
}

/** The names of the layers and their columns. */
export function namesIn(file: SqliteFile | undefined): Set<string> {
  if (!file) return new Set();
  const columnsOf = (table: string): string[] =>
    isView(file, table)
      ? []
      : file.records(['name'], pragma('table_xinfo', table)).map(({ name }) => name!);
  return new Set(layersOf(file).names.flatMap((name) => [name, ...columnsOf(name)]));
}

/** Only the layers that those wanted are published to. Those take over the names of the keys. */
export async function existingLayers(
  file: SqliteFile | undefined,
  wanted: SqlPlan,
): Promise<SqlPlan> {
  const names = namesIn(file);
  // A relation counts only where the design has its target, so all types are looked for.
  const found = file ? foundIn(file, planLayers(wanted.project, names).tables as Layer[]) : [];
  const projectOf = (featureTypes: FeatureType[]): Project => ({
    ...emptyProject('file'),
    featureTypes,
  });
  const layersFrom = (types: FeatureType[]): LiveLayer[] =>
    planLayers(projectOf(types), names).tables.map((layer, at) =>
      liveLayer(layer as Layer, found[at]!),
    );
  const types = found.length > 0 ? await baselineTypes(file!, found, layersFrom) : [];

  const tables = layersFrom(types).filter((live, at) => {
    const own = (wanted.tables as Layer[]).find(({ name }) => name === found[at]!.wanted.name);
    if (own) adoptKey(own, live);
    return own;
  });
  return { project: projectOf(types), tables, lookups: [], names: [], diagnostics: [] };
}

function isView(file: SqliteFile, name: string): boolean {
  return objectsIn(file, name).some(({ type }) => type === 'view');
}

function foundIn(file: SqliteFile, wanted: Layer[]): FoundLayer[] {
  const records = recordsIn(file);
  // An import makes a type of its own of the table of a further geometry.
  const furtherOf = (record?: DesignRecord): string[] =>
    (record?.parts.slice(1) ?? [])
      .map(({ name }) => name)
      .filter((name) => file.has(name) && !wanted.some((layer) => layer.name === name));
  const further = new Set([...records.values()].flatMap(furtherOf));
  const candidates = layersOf(file)
    .names.filter((name) => !further.has(name) && name !== STYLES_TABLE)
    .map((name) => ({ name, type: records.get(name)?.type }));
  const pairs = pairUp<Named>(
    candidates,
    wanted,
    alike(({ type }) => type && idOf(type)),
    alike(({ name }) => name.toLowerCase()),
    [({ name, type }) => (type ? undefined : name), ({ type }) => idOf(type!)],
  );
  const paired = new Set([...pairs.values()].map(({ name }) => name));
  return [...(pairs as Map<Layer, Named>)].map(([layer, { name }]) => {
    const record = records.get(name);
    const joined = layer.parts
      .slice(1)
      .flatMap((part) => file.tableNamed(part.name) ?? [])
      .filter((part) => !paired.has(part) && isJoined(file, part, name));
    const tables = [...new Set([name, ...furtherOf(record), ...joined])];
    return { wanted: layer, record, tables: tables.map((one) => describeTable(file, one, {})) };
  });
}

/** Whether a table has the form that a further geometry of `owner` is given. */
function isJoined(file: SqliteFile, table: string, owner: string): boolean {
  const keys = file.records(['table'], pragma('foreign_key_list', table));
  return (
    keys[0]?.table === owner && file.records(['name'], pragma('table_info', table)).length === 2
  );
}

function liveLayer({ parts }: Layer, { tables, record }: FoundLayer): LiveLayer {
  const [main] = parts;
  const { schema, rowid } = tables[0]!;
  const name = schema.properties.find(({ generated }) => generated)?.name ?? rowid;
  const key = { name, property: main.columns.find((one) => one.name === name)?.property };
  for (const [at, part] of parts.entries()) Object.assign(part, { name: tables[at]!.name, key });
  for (const column of main.columns) {
    // Its target may have left the design.
    if (!column.property.references || !record?.isCurrent) continue;
    column.refersTo ??= record.parts[0]!.columns.find((one) => one.name === column.name)?.refersTo;
  }
  return {
    ...layerOf(parts),
    record,
    isView: schema.readOnly === true,
    hasKeyColumn: name !== rowid,
  };
}

/** A design without an integer key of its own has no wish about the one that the table has. */
function adoptKey({ parts: [{ key, columns }] }: Layer, { parts: [live] }: Layer): void {
  const isTaken = columns.some(
    ({ name, property }) =>
      isSameName(name, live.key.name) ||
      (live.key.property && idOf(property) === idOf(live.key.property)),
  );
  if (!key.property && !isTaken) key.name = live.key.name;
}
