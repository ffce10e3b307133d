// The rows of one type as every file and database gets them: read through the design, reprojected,
// promoted to multi and numbered, without the rows that do not fit.
import type { Batch, Column } from '../../../src-core/data/batch/batch';
import { firstPointOf, type GeometryColumn } from '../../../src-core/geometry/column';
import { demandedTests, type TypeData } from '../../../src-core/data/check';
import { reasonOf, violationOf } from '../../../src-core/data/check/violation';
import type { DesignedBatch, RowReader } from '../../../src-core/data/mapping/reader';
import { isLoss } from '../../../src-core/data/losses';
import { take, takeRows } from '../../../src-core/data/batch/take-rows';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { child } from '../../../src-core/model/pointer';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import { counted } from '../../../src-core/util/text';
import type { Crs } from '../../crs/transform';
import { isNumbered, Numbering } from './numbering';
import { Rejections } from './rejections';
import { shapeConverter, type ShapeConverter } from './shapes';

/**
 * Why a target cannot hold a value exactly, such as "is longer than 254 bytes". It is asked only
 * about values that are not null. Leave the value out, as rows are counted by reason.
 */
export type Limit = (column: Column, index: number) => string | undefined;

/** What a target asks of the rows of a type, beyond the design. */
export interface RowRequest {
  type: ResolvedType;
  /** Writes every geometry in this CRS instead of its own. */
  crs?: Crs;
  limitOf?(property: ResolvedProperty): Limit | undefined;
  /** Like a limit, for a value that is written on an assumption. Its words follow "3 rows have". */
  cautionOf?(property: ResolvedProperty): Limit | undefined;
  /** The target has a value of its own for a property that the source lacks. */
  isFilledByTarget?(property: ResolvedProperty): boolean;
  /** Leaves generated keys empty where the source has none, for a database to fill. */
  leavesGenerated?: boolean;
}

export interface OutgoingQuery {
  /** Defaults to all. */
  properties?: string[];
  /** Told how far the pass is, from 0 to 1. What it throws ends the pass. */
  onProgress?(fraction: number): void;
}

export class OutgoingRows {
  readonly type: ResolvedType;
  readonly reader: RowReader;
  readonly rejections = new Rejections();
  /** About the source and the design's fit to it. An error means that nothing may be written. */
  readonly diagnostics: Diagnostic[];
  private sourceRows = 0;
  private readonly shapes = new Map<string, ShapeConverter>();
  private readonly numberings = new Map<string, Numbering>();

  private constructor(
    private readonly data: TypeData,
    private readonly request: RowRequest,
  ) {
    this.reader = data.reader;
    this.type = data.reader.type;
    const path = child(this.type.path, 'source');
    const losses = this.reader.layer.schema.diagnostics.filter(isLoss).map((found): Diagnostic => {
      // A part of a service's rows must not pass for all of them.
      return { ...found, path, severity: found.code === 'preview-only' ? 'error' : 'warning' };
    });
    this.diagnostics = [...this.reader.diagnostics, ...losses];
    for (const [name, step] of this.reader.steps) {
      const { property } = step;
      const label = `${this.type.name}.${name}`;
      if (isNumbered(property) && !request.leavesGenerated) {
        this.numberings.set(name, new Numbering(property, label));
      }
      if (property.type !== 'geometry' || step.kind !== 'field') continue;
      const source = step.field.geometry ?? { type: 'Geometry' };
      const design = property.geometry ?? { type: 'Geometry', z: source.z, m: source.m };
      this.shapes.set(name, shapeConverter({ label, source, design, demanded: request.crs }));
    }
  }

  /** Reads every row once, to find those that do not fit. */
  static async open(data: TypeData, request: RowRequest): Promise<OutgoingRows> {
    const outgoing = new OutgoingRows(data, request);
    await outgoing.check();
    return outgoing;
  }

  /** The rows that `batches` gives. */
  get count(): number {
    return this.sourceRows - this.rejections.count;
  }

  /**
   * Columns go by property name and have the property's type; lists and objects are JSON. Shapes
   * have exactly the design's axes. A batch holds until the next. Can be read more than once.
   */
  async *batches({ properties, onProgress }: OutgoingQuery = {}): AsyncIterable<Batch> {
    const names = properties ?? [...this.reader.steps.keys()];
    const fills = new Map([...this.numberings].map(([name, one]) => [name, one.start()]));
    for await (const batch of this.reader.read({ properties: names, onProgress })) {
      const kept = this.rejections.keptOf(batch);
      const rows = kept ? take(batch.rows, kept) : batch.rows.subarray(0, batch.length);
      if (rows.length === 0) continue;
      const columns = new Map<string, Column>();
      for (const name of names) {
        const { column } = batch.properties.get(name)!;
        const shaped = this.shaped(name, kept ? takeRows(column, kept) : column);
        columns.set(name, fills.get(name)?.(shaped, rows) ?? shaped);
      }
      yield { length: rows.length, rows, columns };
    }
  }

  private shaped(name: string, column: Column): Column {
    return (column.kind === 'geometry' && this.shapes.get(name)?.convert(column)) || column;
  }

  private async check(): Promise<void> {
    const { data, reader } = this;
    const runs = [];
    for (const test of await demandedTests(data, this.diagnostics)) {
      const { kind, property } = reader.steps.get(test.properties[0]!)!;
      if (kind !== 'absent' || !this.request.isFilledByTarget?.(property))
        runs.push(await test.start());
    }
    const cautions = [...reader.steps.values()].flatMap(({ property }) => {
      const caution = this.request.cautionOf?.(property);
      return caution ? { property, caution, count: 0, reason: '' } : [];
    });
    const limits = [...reader.steps.values()].flatMap(({ property }) => {
      const movesTo = this.shapes.get(property.name)?.movesTo;
      const isUnstated = property.type === 'geometry' && !property.geometry;
      const all = [
        movesTo && coveredBy(movesTo),
        isUnstated && flatOnly,
        this.request.limitOf?.(property),
      ];
      return all.some(Boolean) ? { property, all: all.flatMap((limit) => limit || []) } : [];
    });

    const path = child(this.type.path, 'source');
    const onDiagnostic = (found: Diagnostic): void =>
      void this.diagnostics.push({ ...found, path });
    for await (const batch of reader.read({ onProgress: data.progress, onDiagnostic })) {
      this.sourceRows += batch.length;
      for (const run of runs) run.add(batch);
      for (const { property, all } of limits) this.applyLimits(batch, property, all);
      for (const one of cautions) {
        const { column } = batch.properties.get(one.property.name)!;
        for (let index = 0; index < batch.length; index++) {
          const reason = column.nulls[index] ? undefined : one.caution(column, index);
          if (reason) [one.count, one.reason] = [one.count + 1, reason];
        }
      }
      for (const [name, one] of this.numberings) one.see(batch.properties.get(name)!.column);
    }
    for (const [name, shapes] of this.shapes) {
      const { property } = reader.steps.get(name)!;
      this.diagnostics.push(...shapes.notes().map((note) => ({ ...note, path: property.path })));
    }
    for (const { property, count, reason } of cautions.filter((one) => one.count > 0)) {
      const message = `${this.type.name}.${property.name}: ${counted(count, 'row has', 'rows have')} ${reason}.`;
      this.diagnostics.push({
        code: 'value-assumed',
        severity: 'warning',
        message,
        path: property.path,
      });
    }
    for (const run of runs) {
      for (const finding of await run.finish()) {
        const violation = violationOf(data.project, reader, finding);
        this.rejections.addViolation(violation, finding.rows, reasonOf(reader, finding));
      }
    }
  }

  private applyLimits(batch: DesignedBatch, property: ResolvedProperty, limits: Limit[]): void {
    const column = this.shaped(property.name, batch.properties.get(property.name)!.column);
    for (let index = 0; index < batch.length; index++) {
      if (column.nulls[index]) continue;
      let reason: string | undefined;
      for (const limit of limits) reason ??= limit(column, index);
      if (reason !== undefined) this.rejections.add(batch.rows[index]!, property, reason);
    }
  }
}

const flatOnly: Limit = (column) =>
  column.kind === 'geometry' && (column.z ?? column.m)
    ? 'has heights or measures, and the design states no geometry that takes them'
    : undefined;

function coveredBy(crsName: string): Limit {
  const reason = `has a point that cannot be converted to ${crsName}`;
  return (column, index) => (isFiniteAt(column as GeometryColumn, index) ? undefined : reason);
}

function isFiniteAt(column: GeometryColumn, index: number): boolean {
  const end = 2 * firstPointOf(column, index + 1);
  for (let at = 2 * firstPointOf(column, index); at < end; at++) {
    if (!Number.isFinite(column.xy[at])) return false;
  }
  return true;
}
