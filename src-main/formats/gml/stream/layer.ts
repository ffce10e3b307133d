// The rows of one feature type of a document, as batches.
import type { Batch, Column } from '../../../../src-core/data/batch/batch';
import { buildColumn, type AttributeType } from '../../../../src-core/data/batch/column-builder';
import { wantedColumns, wantedRows } from '../../../../src-core/data/batch/row-query';
import { takeRows, take } from '../../../../src-core/data/batch/take-rows';
import type { LayerSchema, ReadQuery } from '../../../../src-core/data/store';
import { allParts, withStandardParts } from '../../../../src-core/formats/xsd/binding';
import { emptyBounds, extendBounds, type Bounds } from '../../../../src-core/geometry/bounds';
import { GeometryBuilder } from '../../../../src-core/geometry/builder';
import {
  firstPointOf,
  geometryAt,
  type GeometryColumn,
} from '../../../../src-core/geometry/column';
import { SHAPE_WARNINGS } from '../../../../src-core/geometry/repair';
import type { Property } from '../../../../src-core/model/project';
import type { XmlBinding, XmlPart } from '../../../../src-core/model/xml-binding';
import { InputError } from '../../../../src-core/util/input-error';
import { convertValue } from '../../../../src-core/values/convert';
import type { Row, Value } from '../../../../src-core/values/value';
import { transformerBetween } from '../../../crs/transform';
import type { DataFile } from '../../../pipeline/files/data-file';
import { RowWarnings, type RowWarning } from '../../../pipeline/row-warnings';
import { bodyReader, type Visitor } from './features';
import { ShapeReader, type System } from './shapes';
import { isFilled, systemFor, type Survey } from './survey';
import { XmlStream, type Element } from './xml-stream';

export interface Layer {
  file: DataFile;
  binding: XmlBinding;
  survey: Survey;
  schema: LayerSchema;
}

const BATCH_ROWS = 2048;
const BATCH_BYTES = 1 << 22;
const CHANGES = {
  zone: {
    code: 'zone-dropped',
    text: 'a date or a time of day has a time zone, which is left out.',
  },
  infinite: { code: 'not-finite', text: 'a number is infinite or NaN, and is read as no value.' },
};

/** Builds the column of one geometry field. */
class ShapeField {
  /** The shapes of the feature being read. */
  found: (Element | null)[] = [];
  readonly builder: GeometryBuilder;
  private readonly reader: ShapeReader;
  private readonly transformers = new Map<string, ReturnType<typeof transformerBetween>>();

  /** `crs` is that of the field's first shape, to which the others are converted. */
  constructor(
    private readonly z: boolean,
    private readonly crs: string | undefined,
    private readonly note: (warning: RowWarning) => void,
  ) {
    this.builder = new GeometryBuilder({ z });
    this.reader = new ShapeReader(this.builder);
  }

  add(element: Element, system: System): void {
    const { builder, crs } = this;
    const first = builder.pointCount;
    const outcome = this.reader.add(element, system);
    if (outcome !== 'exact') this.note(SHAPE_WARNINGS[outcome]);
    if (!crs || !system.crs || system.crs === crs || builder.pointCount === first) return;
    if (!this.transformers.has(system.crs)) {
      this.transformers.set(system.crs, transformerBetween({ crs: system.crs }, { crs }));
    }
    const transformer = this.transformers.get(system.crs);
    if (!transformer)
      throw new InputError(`Shapes in ${system.crs} cannot be converted to ${crs}.`);
    const moved = transformer.convert({
      xy: builder.xy.slice(2 * first, 2 * builder.pointCount),
      z: builder.z?.slice(first, builder.pointCount),
    });
    builder.xy.set(moved.xy, 2 * first);
    if (moved.z) builder.z?.set(moved.z, first);
  }

  /** A shape after the first, in GeoJSON with its own CRS. */
  listed(element: Element, system: System): Value {
    const builder = new GeometryBuilder({ z: this.z });
    const outcome = new ShapeReader(builder).add(element, system);
    if (outcome !== 'exact') this.note(SHAPE_WARNINGS[outcome]);
    const shape = geometryAt(builder.finish(), 0);
    return shape && ({ ...shape, ...(system.crs && { crs: system.crs }) } as object as Value);
  }
}

export function* readLayer(
  { file, binding, survey, schema }: Layer,
  query: ReadQuery,
): Generator<Batch> {
  const layer = survey.layers.get(binding.element)!;
  const wanted = new Set(wantedColumns(schema, query));
  const boxed = query.bbox && schema.properties.find(({ type }) => type === 'geometry')?.name;
  const parts = withStandardParts(binding);
  const readBody = bodyReader(parts);
  const stream = new XmlStream(file);
  const warnings = new RowWarnings(file.name, 'feature');
  let number = 0;
  let hasMisfits = false;

  const shapes = new Map<XmlPart, ShapeField>();
  for (const part of allParts(parts).filter(({ shape }) => shape)) {
    if (part.property !== boxed && !wanted.has(part.property!) && !wanted.has(part.moreShapes!))
      continue;
    const { systems = [], z = false } = layer.shapes.get(part.property!) ?? {};
    shapes.set(part, new ShapeField(z, [...systems][0]?.crs, (one) => warnings.note(one, number)));
  }
  const fields = schema.properties.filter(
    ({ name, type }) => wanted.has(name) && type !== 'geometry',
  );
  const visitor: Visitor = {
    isSurvey: false,
    shape: (part, element) => void shapes.get(part)?.found.push(element),
    feature() {},
    unread() {},
    markupOf: (element) => stream.markupOf(element),
    changed: (change) =>
      change === 'misfit' ? void (hasMisfits = true) : warnings.note(CHANGES[change], number),
  };
  const readRow = (): Row => {
    const feature = stream.elementAt(layer.starts[number]!, layer.namespaces[number]!);
    const row = readBody(feature, visitor);
    for (const [{ moreShapes }, field] of shapes) {
      const [first, ...more] = field.found.splice(0);
      if (first) field.add(first, systemFor(first, feature, survey));
      else field.builder.addNull();
      while (more.at(-1) === null) more.pop();
      if (moreShapes === undefined || more.length === 0) continue;
      row[moreShapes] = more.map(
        (one) => one && field.listed(one, systemFor(one, feature, survey)),
      );
    }
    return row;
  };

  const numbers = wantedRows(query, layer.count);
  for (let left = query.limit ?? Infinity; left > 0;) {
    const rows: number[] = [];
    const values = fields.map((): Value[] => []);
    for (const { builder } of shapes.values()) builder.clear();
    hasMisfits = false;
    for (
      let bytes = 0;
      rows.length < Math.min(BATCH_ROWS, boxed ? Infinity : left) && bytes < BATCH_BYTES;
    ) {
      const next = numbers.next();
      if (next.done) break;
      rows.push((number = next.value));
      const row = readRow();
      fields.forEach(({ name }, at) => values[at]!.push(row[name] ?? null));
      bytes += stream.position - layer.starts[number]!;
    }
    if (rows.length === 0) break;
    const columns = new Map(
      fields.map((field, at) => [field.name, columnOf(field, values[at]!, hasMisfits)]),
    );
    for (const [{ property }, { builder }] of shapes) columns.set(property!, builder.finish());
    const kept = boxed
      ? rowsIn(columns.get(boxed) as GeometryColumn, query.bbox!).subarray(
          0,
          Math.min(left, rows.length),
        )
      : undefined;
    const all = Uint32Array.from(rows);
    const length = kept?.length ?? rows.length;
    const entries = [...wanted].map(
      (name) => [name, kept ? takeRows(columns.get(name)!, kept) : columns.get(name)!] as const,
    );
    left -= length;
    query.onProgress?.((number + 1) / layer.count);
    if (length > 0) yield { length, rows: kept ? take(all, kept) : all, columns: new Map(entries) };
  }
  for (const diagnostic of warnings.diagnostics()) query.onDiagnostic?.(diagnostic);
}

function columnOf(
  { type = 'text', maxOccurs = 1 }: Property,
  values: Value[],
  hasMisfits: boolean,
): Column {
  if (maxOccurs !== 1 || type === 'object' || type === 'json') {
    return buildColumn(
      'json',
      values.map((value) => (isFilled(value) ? JSON.stringify(value) : null)),
    );
  }
  const fits = !hasMisfits || values.every((value) => convertValue(value, type).ok);
  return buildColumn(fits ? (type as AttributeType) : 'text', values);
}

function rowsIn(column: GeometryColumn, box: Bounds): Uint32Array {
  return Uint32Array.from(column.nulls.keys()).filter((index) => {
    const own = emptyBounds();
    extendBounds(own, column.xy, firstPointOf(column, index), firstPointOf(column, index + 1));
    return own[0] <= box[2] && own[2] >= box[0] && own[1] <= box[3] && own[3] >= box[1];
  });
}
