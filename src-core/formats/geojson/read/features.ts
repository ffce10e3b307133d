// Turns GeoJSON features into a layer in two passes: a survey of all of them, then batches.
// A feature comes from `readJson`, which keeps long numbers exact, or from JSON.parse.
// https://www.rfc-editor.org/rfc/rfc7946
import type { Diagnostic } from '../../../model/diagnostic';
import { InputError } from '../../../util/input-error';
import type { GeometrySpec, Property } from '../../../model/project';
import { counted, formatCount, freeName } from '../../../util/text';
import type { Value } from '../../../values/value';
import type { Batch, Column } from '../../../data/batch/batch';
import { buildColumn, type AttributeType } from '../../../data/batch/column-builder';
import { asJson, isJsonObject, printJson, type Json, type JsonObject } from './json';
import { isGeometryType, ShapeAdder } from './shapes';
import { columnValue, ValueSurvey } from './values';
import { shapeName } from '../../../geometry/column';
import { GeometryBuilder } from '../../../geometry/builder';
import { widerGeometryType } from '../../../data/profile/geometry';
import { emptyBounds, extendBounds } from '../../../geometry/bounds';
import { meetsBox, wantedColumns, wantedRows } from '../../../data/batch/row-query';
import type { LayerSchema, ReadQuery } from '../../../data/store';
import { SHAPE_WARNINGS } from '../../../geometry/repair';

export const MOST_COLUMNS = 20_000;
const MOST_BATCH_ROWS = 1024;
const MOST_BATCH_CELLS = 1 << 20;
const MOST_BATCH_POINTS = 1 << 20;
const MOST_BATCH_TEXT = 1 << 24;
const MOST_NAMED_MEMBERS = 50;
/** With "crs", which the caller reads, and GeoServer's "geometry_name". */
const FEATURE_MEMBERS = new Set([
  'type',
  'id',
  'properties',
  'geometry',
  'bbox',
  'crs',
  'geometry_name',
]);
const GEOMETRY_MEMBERS = new Set(['type', 'coordinates', 'geometries', 'bbox', 'crs']);
const HALF_CHARACTER = /\p{Surrogate}/u;
const NO_MEMBERS: JsonObject = new Map();

const NOTES = {
  ...SHAPE_WARNINGS,
  unreadable: {
    code: 'geometry-unreadable',
    text: 'the geometry is not valid GeoJSON, and is left empty.',
  },
  overlay: {
    code: 'overlay',
    text: 'a csWeb Overlay is read as the rectangle that its image covers.',
  },
  noFeature: { code: 'not-a-feature', text: 'this is not a feature, and is read as an empty row.' },
  noProperties: {
    code: 'properties-unreadable',
    text: '"properties" is not an object, and is not read.',
  },
  halfCharacter: {
    code: 'undecodable-text',
    text: 'a text has half of a \\u pair, which is read as \uFFFD.',
  },
};

export interface FeatureLayout {
  schema: LayerSchema;
  count: number;
  /** By column name. The field without a key is the feature's own id. */
  fields: Map<string, { key?: string; type: AttributeType }>;
  geometry: GeometrySpec;
}

export class FeatureSurvey {
  count = 0;
  readonly extent = emptyBounds();
  private readonly values = new Map<string, ValueSurvey>();
  private readonly ids = new ValueSurvey();
  private idsAreOwn = false;
  private readonly shapes = new ShapeAdder(new GeometryBuilder());
  private readonly kinds = new Set<number>();
  private readonly notes = new Map<keyof typeof NOTES, { count: number; first: number }>();
  private readonly otherMembers = new Set<string>();

  /** `origin` is the file or address as messages name it. */
  constructor(private readonly origin: string) {}

  add(parsed: unknown): void {
    const feature = featureOf(parsed);
    const row = this.count++;
    if (feature === NO_MEMBERS) return this.note('noFeature');
    const properties = propertiesOf(feature);
    const given = feature.get('properties') ?? null;
    if (given !== null && given !== properties && printJson(given) !== '[]') {
      this.note('noProperties');
    }
    let isBroken = false;
    properties.forEach((value, key) => {
      this.surveyOf(key).add(value, row);
      isBroken ||= typeof value === 'string' && HALF_CHARACTER.test(value);
    });
    if (isBroken) this.note('halfCharacter');

    const id = feature.get('id') ?? null;
    this.ids.add(id, row);
    this.idsAreOwn ||= id !== null && printJson(id) !== printJson(properties.get('id') ?? null);
    this.addOtherMembers(feature, FEATURE_MEMBERS, '');
    this.addOtherMembers(feature.get('geometry'), GEOMETRY_MEMBERS, 'geometry.');
    this.shapes.builder.clear();
    const note = this.shapes.add(feature.get('geometry') ?? null);
    if (note) this.note(note);
    this.kinds.add(this.shapes.builder.lastShape);
    extendBounds(this.extent, this.shapes.builder.xy, 0, this.shapes.builder.pointCount);
  }

  /** The caller adds its guess about the CRS to the schema. */
  finish(name: string, crs: Pick<GeometrySpec, 'crs' | 'wkt'>): FeatureLayout {
    const schema: LayerSchema = { name, properties: [], guesses: [], diagnostics: [] };
    const fields: FeatureLayout['fields'] = new Map();
    const taken = new Set([...this.values.keys()].map((key) => key.toLowerCase()));
    const free = (wanted: string): string => freeName(wanted, (other) => taken.has(other));
    const addField = (field: string, survey: ValueSurvey, key?: string): void => {
      fields.set(field, { key, type: survey.columnType });
      schema.properties.push({ name: field, ...survey.constraints });
      taken.add(field.toLowerCase());
      if (survey.kinds.size > 1) schema.diagnostics.push(this.mixOf(field, survey));
    };
    if (this.idsAreOwn) addField(taken.has('id') ? free('feature_id') : 'id', this.ids);
    for (const [key, survey] of this.values) {
      const field = key.trim() ? key : free('field');
      addField(field, survey, key);
      if (field === key) continue;
      const text = `a property has no name, and is read as "${field}".`;
      schema.diagnostics.push(this.diagnostic('field-renamed', text));
    }

    const [first = 'Geometry', ...others] = [...this.kinds].filter(Boolean).map(shapeName);
    const geometry: GeometrySpec = { type: others.reduce(widerGeometryType, first), ...crs };
    if (this.shapes.mostOrdinates > 2) geometry.z = true;
    if (this.shapes.mostOrdinates > 3) geometry.m = true;
    const shapes: Property = { name: free('geom'), type: 'geometry', geometry };
    schema.properties.push(shapes);
    schema.diagnostics.push(...this.findings());
    return { schema, count: this.count, fields, geometry };
  }

  private addOtherMembers(owner: Json | undefined, known: Set<string>, prefix: string): void {
    if (!isJsonObject(owner) || this.otherMembers.size >= MOST_NAMED_MEMBERS) return;
    owner.forEach((value, key) => {
      if (value !== null && !known.has(key)) this.otherMembers.add(prefix + key);
    });
    const members = owner.get('geometries');
    for (const member of Array.isArray(members) ? members : [])
      this.addOtherMembers(member, known, prefix);
  }

  private surveyOf(key: string): ValueSurvey {
    let survey = this.values.get(key);
    if (survey) return survey;
    if (this.values.size >= MOST_COLUMNS) {
      throw new InputError(
        `${this.origin} has more than ${formatCount(MOST_COLUMNS)} different properties. ` +
          'Move those that are data into one nested value.',
      );
    }
    this.values.set(key, (survey = new ValueSurvey()));
    return survey;
  }

  private note(kind: keyof typeof NOTES): void {
    const tally = this.notes.get(kind);
    if (tally) tally.count++;
    else this.notes.set(kind, { count: 1, first: this.count });
  }

  private mixOf(name: string, { kinds, columnType }: ValueSurvey): Diagnostic {
    const mix = [...kinds].map(([kind, row]) => `${kind} (feature ${formatCount(row + 1)})`);
    const type = columnType === 'json' ? 'JSON' : 'text';
    const text = `"${name}" mixes ${mix.sort().join(', ')}. It is read as ${type}.`;
    return this.diagnostic('mixed-types', text);
  }

  private findings(): Diagnostic[] {
    const found = [...this.notes].map(([kind, { count, first }]): Diagnostic => {
      const { code, text } = NOTES[kind];
      const feature = `feature ${formatCount(first)}`;
      const place = count === 1 ? feature : `${counted(count, 'feature')} from ${feature} on`;
      const severity = kind === 'overlay' ? 'info' : 'warning';
      return { code, severity, message: `${this.origin}, ${place}: ${text}`, path: '' };
    });
    const { fewestOrdinates, mostOrdinates } = this.shapes;
    if (fewestOrdinates === 2 && mostOrdinates > 2) {
      found.push(this.diagnostic('mixed-dimensions', 'points without a height get height 0.'));
    }
    if (mostOrdinates > 4) {
      found.push(this.diagnostic('extra-ordinates', 'only four numbers of a position are read.'));
    }
    if (this.otherMembers.size > 0) {
      const names = [...this.otherMembers].map((key) => `"${key}"`).join(', ');
      const text = `features have members outside "properties", which are not read: ${names}.`;
      found.push(this.diagnostic('members-not-read', text));
    }
    return found;
  }

  private diagnostic(code: string, text: string): Diagnostic {
    return { code, severity: 'warning', message: `${this.origin}: ${text}`, path: '' };
  }
}

/** `featureAt` gives the surveyed features again, and is asked for rows in ascending order. */
export function* featureBatches(
  { schema, count, fields, geometry }: FeatureLayout,
  featureAt: (row: number) => unknown,
  query: ReadQuery = {},
): Generator<Batch> {
  const names = wantedColumns(schema, query);
  const geometryName = names.find((name) => !fields.has(name));
  const attributes = names.flatMap((name) => {
    const field = fields.get(name);
    return field ? { name, ...field, values: [] as Value[] } : [];
  });
  const shapes = new ShapeAdder(new GeometryBuilder(geometry));
  const probe = new ShapeAdder(new GeometryBuilder());
  const rows: number[] = [];
  let textSize = 0;
  let left = query.limit ?? Infinity;

  function* flush(): Generator<Batch> {
    const columns = new Map<string, Column>();
    for (const { name, type, values } of attributes) {
      columns.set(name, buildColumn(type, values.splice(0)));
    }
    if (geometryName !== undefined) columns.set(geometryName, shapes.builder.finish());
    query.onProgress?.((rows.at(-1)! + 1) / count);
    yield { length: rows.length, rows: Uint32Array.from(rows.splice(0)), columns };
    shapes.builder.clear();
    textSize = 0;
  }

  for (const row of wantedRows(query, count)) {
    if (left <= 0) break;
    const feature = featureOf(featureAt(row));
    const shape = feature.get('geometry') ?? null;
    if (query.bbox) {
      if (row % MOST_BATCH_ROWS === 0) query.onProgress?.(row / count);
      probe.builder.clear();
      probe.add(shape);
      if (!meetsBox(probe.builder, query.bbox)) continue;
    }
    left--;
    rows.push(row);
    const properties = propertiesOf(feature);
    for (const { key, type, values } of attributes) {
      const given = key === undefined ? feature.get('id') : properties.get(key);
      const value = columnValue(given ?? null, type);
      if (typeof value === 'string') textSize += value.length;
      values.push(value);
    }
    if (geometryName !== undefined) shapes.add(shape);
    const isLarge = shapes.builder.pointCount > MOST_BATCH_POINTS || textSize > MOST_BATCH_TEXT;
    const isFull = rows.length >= Math.min(MOST_BATCH_ROWS, MOST_BATCH_CELLS / names.length);
    if (isLarge || isFull) yield* flush();
  }
  if (rows.length > 0) yield* flush();
}

/** A bare geometry is a feature without properties. */
function featureOf(parsed: unknown): JsonObject {
  const value = asJson(parsed);
  if (!isJsonObject(value)) return NO_MEMBERS;
  const type = value.get('type');
  if (type === 'Feature') return value;
  if (isGeometryType(type)) return new Map<string, Json>([['geometry', value]]);
  return value.has('geometry') || value.has('properties') ? value : NO_MEMBERS;
}

function propertiesOf(feature: JsonObject): JsonObject {
  const properties = feature.get('properties');
  return isJsonObject(properties) ? properties : NO_MEMBERS;
}
