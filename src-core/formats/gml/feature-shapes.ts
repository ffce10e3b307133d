// Hands the shapes of a feature to the elements that hold them. The first shape of a part is in
// its geometry property. Those after it are in a list, in the order of the document, where null
// stands for an element without a shape and ends a run of shapes.
import type { Geometry } from 'geojson';
import { buildGeometryColumn } from '../../geometry/builder';
import { firstPointOf, SHAPE, type GeometryColumn } from '../../geometry/column';
import type { XmlPart } from '../../model/xml-binding';
import type { Value } from '../../values/value';
import type { Leaf } from '../xsd/binding';
import type { GmlVersion } from '../xsd/versions';
import { shapePrinter, type ShapePrinter, type Srs } from './shapes';
import { Misfit } from './values';

/** A shape after the first. It states its CRS, because the design's applies only to the first. */
export type ListedShape = Geometry & { crs?: string };

interface Queue {
  print: ShapePrinter;
  crs: string | undefined;
  column?: GeometryColumn;
  /** The first shape is the number of its row. */
  entries: (number | ListedShape | null)[];
  next: number;
  /** Where the entries of the element being written end. */
  end: number;
  /** Where those of the next element start. */
  following: number;
}

const WRITABLE = /^(?:Point|LineString|LinearRing|Polygon|Multi\w+|Envelope|Box|pos)$/;

export class FeatureShapes {
  private readonly queues = new Map<XmlPart, Queue>();
  private id = '';
  private ids = 0;

  constructor(
    private readonly version: GmlVersion,
    private readonly srsOf: (crs: string | undefined) => Srs,
  ) {}

  declare(part: XmlPart, crs: string | undefined): void {
    const print = shapePrinter(this.version, this.srsOf(crs), part);
    this.queues.set(part, { print, crs, entries: [], next: 0, end: 0, following: 0 });
  }

  /** Begins a feature. The ids within it are this one followed by a number. */
  start(id: string): void {
    this.id = id;
    this.ids = 0;
  }

  fill(part: XmlPart, column: GeometryColumn | undefined, index: number, more: Value): void {
    const queue = this.queues.get(part)!;
    const first = column && !column.nulls[index] ? index : null;
    queue.column = column;
    queue.entries = Array.isArray(more) ? [first, ...(more as object[] as ListedShape[])] : [first];
    queue.next = queue.end = queue.following = 0;
  }

  readonly nextId = (): string => `${this.id}-${++this.ids}`;

  /** Moves on to the shapes of the next element that can hold this part. */
  enter({ part, most }: Leaf): void {
    const queue = this.queues.get(part)!;
    let end = (queue.next = queue.following);
    while (end - queue.next < most && (queue.entries[end] ?? null) !== null) end++;
    queue.end = end;
    queue.following = most > 1 ? end + 1 : queue.next + 1;
  }

  isWaiting(part: XmlPart): boolean {
    const { next, end } = this.queues.get(part)!;
    return next < end;
  }

  /** Whether an element that is yet to come has a shape. */
  hasMore(part: XmlPart): boolean {
    const { entries, following } = this.queues.get(part)!;
    for (let at = following; at < entries.length; at++) if (entries[at] !== null) return true;
    return false;
  }

  /** Throws for a shape that no element took. */
  finish(): void {
    for (const part of this.queues.keys()) {
      if (!this.hasMore(part) && !this.isWaiting(part)) continue;
      throw new Misfit(`has more shapes in ${part.property} than there are elements to hold them`);
    }
  }

  take(part: XmlPart): string {
    const queue = this.queues.get(part)!;
    const entry = queue.entries[queue.next++]!;
    if (typeof entry === 'number') return queue.print(queue.column!, entry, this.nextId);
    const column = columnOf(entry, part, this.version);
    return shapePrinter(this.version, this.srsOf(entry.crs ?? queue.crs), part)(
      column,
      0,
      this.nextId,
    );
  }
}

/** Throws a Misfit for what is no shape that the part can hold. */
function columnOf(shape: ListedShape, part: XmlPart, version: GmlVersion): GeometryColumn {
  let column: GeometryColumn;
  try {
    const z = /\[[^[\],]+,[^[\],]+,[^[\]]+\]/.test(JSON.stringify(shape));
    column = buildGeometryColumn([shape], { z });
  } catch {
    throw new Misfit('has a shape that is not GeoJSON');
  }
  const fault = faultOfShape(column, 0, part, version);
  if (fault) throw new Misfit(fault);
  return column;
}

export function faultOfShape(
  column: GeometryColumn,
  index: number,
  { shape = 'Geometry', shapeElement = 'Point' }: XmlPart,
  version: GmlVersion,
): string | undefined {
  if (!WRITABLE.test(shapeElement) || shapeElement === 'MultiSolid') {
    return `must be a gml:${shapeElement}, which the export does not write`;
  }
  const [start, end] = [firstPointOf(column, index), firstPointOf(column, index + 1)];
  if (start === end && (version.id === '2' || column.shapes[index]! < SHAPE.Polygon)) {
    return `is an empty shape, which GML ${version.label} cannot hold`;
  }
  if (shape !== 'Geometry' && shape !== 'GeometryCollection') {
    const [first, last] = [column.rowParts[index]!, column.rowParts[index + 1]!];
    const kind = ((SHAPE[shape] - 1) % 3) + 1;
    let fits = SHAPE[shape] > kind || last - first <= 1;
    for (let part = first; part < last; part++) fits &&= column.partShapes[part] === kind;
    if (!fits) return `is not the ${shape} that the XSD demands`;
  }
  const { xy, z } = column;
  for (let point = start; point < end; point++) {
    if (!Number.isFinite(xy[2 * point]! + xy[2 * point + 1]! + (z ? z[point]! : 0))) {
      return 'has a coordinate that is no number';
    }
  }
  return undefined;
}
