// Profiles a table by SQL. Only counts and a few sample rows leave the server.
import { NON_SIZE_KEYS } from '../../../src-core/constraints/table';
import type { Bounds } from '../../../src-core/geometry/bounds';
import { valueAt } from '../../../src-core/data/batch/column';
import { fitRules } from '../../../src-core/data/profile/fit-rules';
import { profileLayer, type ProfileOptions } from '../../../src-core/data/profile';
import { EXACT_DISTINCT } from '../../../src-core/data/profile/counter';
import { widerGeometryType } from '../../../src-core/data/profile/geometry';
import type {
  FieldProfile,
  GeometryProfile,
  LayerReport,
} from '../../../src-core/data/profile/report';
import type { DataStore } from '../../../src-core/data/store';
import { readShape } from '../../../src-core/sql/read/types';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { counted } from '../../../src-core/util/text';
import type { Row } from '../../../src-core/values/value';
import { warning } from '../../pipeline/row-warnings';
import { SHAPE_WARNINGS } from '../../../src-core/geometry/repair';
import { readTable } from './read';
import { anyOf, breaksValueRules, digitCounts, lengthSql, pointsNowhere } from './candidate-rows';
import type { Field, ServerTable } from './table';
import { valueOfCell } from './values';

const TOP_VALUES = 50;
const MOST_TOP_TEXTS = 10_000;
const STEPS = 20;
const COUNTABLE = /^(?:int|float|date$)/;

export async function profileTable(
  store: DataStore,
  tableOf: (name: string) => Promise<ServerTable>,
  name: string,
  { sampleRows, onProgress }: ProfileOptions,
): Promise<Omit<LayerReport, 'source' | 'format'>> {
  const table = await tableOf(name);
  const { session, schema } = table;
  const diagnostics = [...schema.diagnostics];
  const fields: FieldProfile[] = [];
  const geometries: GeometryProfile[] = [];
  const tick = (): void =>
    onProgress?.((fields.length + geometries.length) / (schema.properties.length || 1));
  session.poll = tick;

  const count = await session.number(`SELECT count(*) FROM ${table.from}`);
  for (const { name } of schema.properties) {
    tick();
    if (table.isShape(name)) geometries.push(await profileShapes(table, name, diagnostics));
    else {
      const field = table.field(name);
      const profile = await profileField(table, field);
      fields.push(profile ?? (await profileByReading(store, table, field, diagnostics)));
    }
  }

  // A server need not enforce all that it declares: a check may be NOT VALID, or ignore case.
  const fitted = (await mayBreakOwnRules(table, tableOf))
    ? await fitRules(store, name, { schema, count, fields }, tick)
    : { schema, diagnostics: [] };
  return {
    schema: fitted.schema,
    count,
    fields,
    geometries,
    sample: await sampleOf(table, fields, sampleRows),
    diagnostics: [...diagnostics, ...fitted.diagnostics],
  };
}

/** Nothing where some value does not fit the type. */
async function profileField(table: ServerTable, field: Field): Promise<FieldProfile | undefined> {
  const { session, from } = table;
  const { name, type, value, misfit } = field;
  if (misfit && (await table.hasRowWhere(misfit))) return undefined;

  const isText = /^(?:text|json|uuid|binary)$/.test(type);
  const [whole, scale] = type === 'decimal' ? digitCounts(table, field) : [];
  const position = COUNTABLE.test(type) ? session.queries.position(value, type) : undefined;
  const spelled = (sql: string): string => table.spelled({ type, value: sql });
  const measures = {
    total: 'count(*)',
    filled: `count(${value})`,
    // MySQL compares only the start of long values.
    kinds: `count(DISTINCT ${isText && /text|blob/.test(field.column.sqlType) ? `md5(${value})` : value})`,
    lowest: type !== 'binary' && spelled(`min(${value})`),
    highest: type !== 'binary' && spelled(`max(${value})`),
    longest: isText && `max(${lengthSql(field)})`,
    whole: whole && `max(${whole})`,
    scale: scale && `max(${scale})`,
    low: position && `min(${position})`,
    high: position && `max(${position})`,
  };
  const selected = Object.entries(measures).flatMap(([as, sql]) => (sql ? `${sql} AS ${as}` : []));
  const found = (await session.rows(`SELECT ${selected.join(', ')} FROM ${from}`))[0]!;
  const distinct = Number(found.kinds);
  const profile: FieldProfile = {
    name,
    type,
    nulls: Number(found.total) - Number(found.filled),
    distinct,
  };
  if (distinct === 0) return profile;

  if (isText) profile.longest = Number(found.longest);
  if (type === 'binary') return profile;
  profile.min = valueOfCell(found.lowest, field)!;
  profile.max = valueOfCell(found.highest, field)!;
  if (type === 'decimal') {
    profile.scale = Number(found.scale);
    profile.precision = Math.max(1, Number(found.whole) + profile.scale);
  }
  if (distinct <= (position ? EXACT_DISTINCT : MOST_TOP_TEXTS) && (profile.longest ?? 0) <= 1000) {
    const top = await session.rows(`SELECT ${spelled('v')} AS cell, n FROM (
      SELECT ${value} AS v, count(*) AS n FROM ${from} WHERE ${value} IS NOT NULL
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${TOP_VALUES}) top ORDER BY n DESC, v`);
    profile.top = top.map(({ cell, n }) => ({
      value: valueOfCell(cell, field)!,
      count: Number(n),
    }));
  }
  if (position) {
    const [low, high] = [Number(found.low), Number(found.high)];
    profile.histogram =
      high > low ? await histogramOf(table, position, low, high) : [Number(found.filled)];
  }
  return profile;
}

async function histogramOf(
  { session, from }: ServerTable,
  position: string,
  low: number,
  high: number,
): Promise<number[]> {
  // Halved, so that the widest range of doubles does not overflow.
  const [start, width] = [low / 2, high / 2 - low / 2].map((number) => number.toExponential());
  const step = `least(${STEPS - 1}, floor((${position} / 2 - (${start})) / ${width} * ${STEPS}))`;
  const histogram = new Array<number>(STEPS).fill(0);
  const sql = `SELECT ${step} AS step, count(*) AS n FROM ${from} WHERE ${position} IS NOT NULL GROUP BY 1`;
  for (const { step, n } of await session.rows(sql)) histogram[Number(step)] = Number(n);
  return histogram;
}

/** The usual way, for one column. */
async function profileByReading(
  store: DataStore,
  table: ServerTable,
  { name, type }: Field,
  diagnostics: Diagnostic[],
): Promise<FieldProfile> {
  const schema = {
    name: table.schema.name,
    properties: [{ name, type }],
    guesses: [],
    diagnostics: [],
  };
  const column: DataStore = {
    typeNames: () => store.typeNames(),
    schema: async () => schema,
    count: () => table.count(),
    bounds: async () => undefined,
    read: (_, query) => readTable(table, { ...query, columns: [name], onProgress: undefined }),
    close: async () => undefined,
  };
  const report = await profileLayer(column, schema.name, { sampleRows: 0 });
  for (const diagnostic of report.diagnostics) {
    const message = `${schema.name}.${name} has values that are no ${type}. The design keeps the type of the column, and a check lists those rows.`;
    const isWidened = diagnostic.code === 'type-widened';
    diagnostics.push(isWidened ? warning('rows-break-rules', message) : diagnostic);
  }
  return report.fields[0]!;
}

export async function profileShapes(
  table: ServerTable,
  name: string,
  diagnostics: Diagnostic[] = [],
): Promise<GeometryProfile> {
  const { kind, srid, isFilled, hasZ, hasM, sides } = table.shape(name);
  const ends = sides.map((side, at) => `${at < 2 ? 'min' : 'max'}(${side}) AS side${at}`);
  const groups = await table.session.rows(`SELECT ${kind} AS kind, ${srid} AS srid,
    ${isFilled} AS filled, ${hasZ} AS z, ${hasM} AS m, (${sides[0]}) IS NULL AS pointless, count(*) AS n, ${ends.join(', ')}
    FROM ${table.from} GROUP BY 1, 2, 3, 4, 5, 6`);
  const filled = groups.filter((group) => Number(group.filled));
  const sum = (some: typeof groups): number => some.reduce((all, { n }) => all + Number(n), 0);
  const subject = `${table.schema.name}.${name}`;

  const spec = { ...table.schema.properties.find((one) => one.name === name)!.geometry! };
  const readings = filled.map((group) =>
    readShape(String(group.kind).replace(/^GEOMCOLL/, 'GEOMETRYCOLL')),
  );
  const types = readings.map(({ value }) => value.geometry!.type);
  if (types.length > 0) spec.type = types.reduce(widerGeometryType);
  if (filled.some(({ z }) => Number(z))) spec.z = true;
  if (filled.some(({ m }) => Number(m))) spec.m = true;
  if (filled.some((group) => /curve|circular|multisurface/i.test(String(group.kind)))) {
    diagnostics.push(
      warning(SHAPE_WARNINGS.linearised.code, `${subject}: ${SHAPE_WARNINGS.linearised.text}`),
    );
  }
  const placed = filled.filter(({ pointless }) => !Number(pointless));
  const strays = sum(placed.filter((group) => Number(group.srid) !== table.srids.get(name)));
  if (strays > 0) {
    const message = `${subject} has ${counted(strays, 'shape')} with another SRID than ${table.srids.get(name)}. All are read as if they had that one; convert them in the database.`;
    diagnostics.push(warning('mixed-srids', message));
  }
  const extent = sides.map((_, at) =>
    Math[at < 2 ? 'min' : 'max'](...placed.map((group) => Number(group[`side${at}`]))),
  ) as Bounds;
  return { name, spec, nulls: sum(groups) - sum(filled), ...(placed.length > 0 && { extent }) };
}

async function mayBreakOwnRules(
  table: ServerTable,
  tableOf: (name: string) => Promise<ServerTable>,
): Promise<boolean> {
  const { name, properties, propertyTypes } = table.schema;
  const project = { ...emptyProject(name), propertyTypes, featureTypes: [{ name, properties }] };
  for (const property of resolveTypes(project)[0]!.properties) {
    if (table.isShape(property.name) || property.list) continue;
    const field = table.field(property.name);
    const { references } = property;
    const conditions: (string | undefined)[] = [];
    if (NON_SIZE_KEYS.some((key) => property[key] !== undefined)) {
      conditions.push(breaksValueRules(table, field, { ...property, required: false }));
    }
    // A table that the user may not read is not imported, and the relation goes with it.
    const target = references && (await tableOf(references.featureType).catch(() => undefined));
    if (
      target &&
      (await target.hasRowWhere('FALSE').then(
        () => true,
        () => false,
      ))
    ) {
      conditions.push(pointsNowhere(field, target, target.field(references.property, 'other')));
    }
    if (conditions.includes(undefined)) return true;
    if (conditions.length > 0 && (await table.hasRowWhere(anyOf(conditions as string[]))))
      return true;
  }
  return false;
}

async function sampleOf(table: ServerTable, fields: FieldProfile[], limit: number): Promise<Row[]> {
  const sample: Row[] = [];
  const columns = fields.map(({ name }) => name);
  for await (const batch of limit > 0 ? readTable(table, { columns, limit }) : []) {
    for (let index = 0; index < batch.length; index++) {
      const cells = columns.map((name) => [name, valueAt(batch.columns.get(name)!, index)]);
      sample.push(Object.fromEntries(cells) as Row);
    }
  }
  return sample;
}
