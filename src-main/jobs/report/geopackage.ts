// A check as a GeoPackage: a summary, the offending rows of each type, and the places of each rule.
import type { Batch, Column } from '../../../src-core/data/batch/batch';
import { valueAt } from '../../../src-core/data/batch/column';
import { violatingRows, type TypeData } from '../../../src-core/data/check';
import { spatialFindings } from '../../../src-core/data/check/spatial';
import { columnOfValues } from '../../../src-core/data/mapping/convert-column';
import { planGeopackage } from '../../../src-core/formats/geopackage/target';
import type { CheckReport, TypeReport } from '../../../src-core/formats/report/report';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { wktAt } from '../../../src-core/geometry/wkt-writer';
import type { GeometrySpec, Property } from '../../../src-core/model/project';
import { NameScope } from '../../../src-core/targets/name-scope';
import { textOf } from '../../../src-core/values/convert';
import type { Value } from '../../../src-core/values/value';
import { prepareFile } from '../../formats/geopackage/write/catalog';
import { rowInserter } from '../../formats/geopackage/write/insert';
import { ShapeEncoder } from '../../formats/geopackage/write/shapes';
import { createTable, indexTable } from '../../formats/geopackage/write/tables';
import { attach, detach, FILE, type Connection } from '../../pipeline/sqlite';
import { sqliteUri } from '../../system/paths';

const PLACES_AT_ONCE = 1000;

interface Layer {
  name: string;
  description: string;
  properties: Property[];
  /** Stretches of rows: the values of each property, in their order. */
  stretches: AsyncIterable<(Value[] | GeometryColumn)[]> | Value[][][];
}

const text = (name: string): Property => ({ name, type: 'text' });
const whole = (name: string): Property => ({ name, type: 'int32' });
const shapesIn = (name: string, { crs, wkt }: Partial<GeometrySpec> = {}): Property => ({
  name,
  type: 'geometry',
  geometry: { type: 'Geometry', crs, wkt },
});

export class GeopackageReport {
  private readonly db: Connection;
  private readonly names = new NameScope(['summary'], Infinity, true);

  /** The file is staged, so it needs no journal. Always end with `close`. */
  constructor(path: string) {
    this.db = attach(sqliteUri(path));
    this.db.exec(`PRAGMA ${FILE}.journal_mode = OFF; PRAGMA ${FILE}.synchronous = OFF; BEGIN`);
    prepareFile(this.db);
  }

  async addType(data: TypeData, report: TypeReport): Promise<void> {
    const { type } = report;
    const broken = report.rules.filter(({ violation }) => violation);
    if (broken.length === 0) return;
    const lists: Uint32Array[] = [];
    for (const { violation } of broken) lists.push(await violatingRows(data, violation!));
    await this.add(
      offendingRows(
        data,
        this.names.claim(`${type.name}_rows`),
        lists,
        broken.map(({ words }) => words),
      ),
    );
    for (const { name, words, violation } of broken) {
      if (violation!.rule !== 'spatial') continue;
      await this.add({
        name: this.names.claim(`${type.name}_${name}`),
        description: words,
        properties: [
          text('rule'),
          text('rows'),
          whole('other_row'),
          shapesIn('geom', type.geometry!.geometry),
        ],
        stretches: places(data, name),
      });
    }
  }

  async finish({ title, diagnostics, types }: CheckReport): Promise<void> {
    const notesOf = (owner: string | null, list: CheckReport['diagnostics']): Value[][] =>
      list.flatMap(({ code, severity, message }) =>
        severity === 'info' ? [] : [[owner, code, severity, null, message]],
      );
    const rows = [
      ...notesOf(null, diagnostics),
      ...types.flatMap(({ type, rules, diagnostics }) => [
        ...rules.map(({ name, status, words, violation }) => [
          type.name,
          name,
          status,
          violation?.count ?? 0,
          words,
        ]),
        ...notesOf(type.name, diagnostics),
      ]),
    ];
    const properties = [
      text('feature_type'),
      text('rule'),
      text('result'),
      whole('count'),
      text('description'),
    ];
    const stretches = [properties.map((_, at) => rows.map((row) => row[at]!))];
    await this.add({ name: 'summary', description: `Data check: ${title}`, properties, stretches });
    this.db.exec('COMMIT');
  }

  close(): void {
    detach(this.db);
  }

  private async add({ name, description, properties, stretches }: Layer): Promise<void> {
    const featureTypes = [{ name, description, properties }];
    const [table] = planGeopackage({ formatVersion: 1, name, featureTypes }).tables;
    const shapes = new ShapeEncoder(createTable(this.db, table!, new Date().toISOString()));
    const insert = rowInserter(this.db, table!, shapes);
    for await (const stretch of stretches) {
      const columns: Batch['columns'] = new Map(
        table!.type.properties.map((property, at) => {
          const values = stretch[at]!;
          return [
            property.name,
            Array.isArray(values) ? columnOfValues(property, values).column : values,
          ];
        }),
      );
      insert({ length: (stretch[0] as Value[]).length, rows: new Uint32Array(0), columns });
    }
    indexTable(this.db, table!, shapes.boxes);
  }
}

/** As the source has them, and as text: a value that does not fit its type must stay readable. */
function offendingRows(
  { reader, progress }: TypeData,
  name: string,
  lists: Uint32Array[],
  reasons: string[],
): Layer {
  const { store, typeName, schema } = reader.layer;
  const step = reader.type.geometry && reader.steps.get(reader.type.geometry.name);
  const shape = step?.kind === 'field' ? step.field : undefined;
  const stated =
    (shape?.geometry?.crs ?? shape?.geometry?.wkt) ? shape!.geometry : step?.property.geometry;
  const scope = new NameScope(
    schema.properties.map((field) => field.name),
    Infinity,
    true,
  );
  const fields = schema.properties.map((field) =>
    field === shape ? shapesIn(field.name, stated) : text(field.name),
  );

  async function* stretches(): AsyncIterable<(Value[] | GeometryColumn)[]> {
    const all = new Uint32Array(lists.reduce((sum, { length }) => sum + length, 0));
    let filled = 0;
    for (const list of lists) for (const row of list) all[filled++] = row;
    const rows = all.sort().filter((row, at) => row !== all[at - 1]);
    const cursors = lists.map(() => 0);
    const reasonsFor = (row: number): string =>
      reasons.filter((_, at) => lists[at]![cursors[at]!] === row && ++cursors[at]!).join('; ');
    for await (const batch of store.read(typeName, { rows, onProgress: () => progress(0) })) {
      const numbers = Array.from(batch.rows.subarray(0, batch.length));
      const cells = schema.properties.map((field) => {
        const column = batch.columns.get(field.name)!;
        if (field === shape) return { ...(column as GeometryColumn), z: undefined, m: undefined };
        return numbers.map((_, index) => cellAt(column, index));
      });
      yield [numbers.map((row) => row + 1), numbers.map(reasonsFor), ...cells];
    }
  }
  return {
    name,
    description: `The rows of ${reader.type.name} that break a rule`,
    properties: [whole(scope.claim('row')), text(scope.claim('broken_rules')), ...fields],
    stretches: stretches(),
  };
}

function cellAt(column: Column, index: number): Value {
  if (column.nulls[index]) return null;
  return column.kind === 'geometry' ? wktAt(column, index) : textOf(valueAt(column, index));
}

async function* places(data: TypeData, name: string): AsyncIterable<(Value[] | GeometryColumn)[]> {
  const findings = await spatialFindings(data, name);
  for (let start = 0; start < findings.length; start += PLACES_AT_ONCE) {
    data.progress(0);
    const length = Math.min(PLACES_AT_ONCE, findings.length - start);
    const some = Array.from({ length }, (_, at) => findings.at(start + at));
    yield [
      some.map(() => name),
      some.map(({ rows }) => rows.map((row) => row + 1).join(', ')),
      some.map(({ otherRow }) => (otherRow === undefined ? null : otherRow + 1)),
      buildGeometryColumn(some.map(({ place }) => place)),
    ];
  }
}
