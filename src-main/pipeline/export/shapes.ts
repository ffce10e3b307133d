// Brings the shapes of a source into the CRS and the form that the design gives them.
import { SHAPE, type GeometryColumn } from '../../../src-core/geometry/column';
import { InputError } from '../../../src-core/util/input-error';
import type { GeometrySpec } from '../../../src-core/model/project';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { cutAtAntimeridian } from '../../crs/antimeridian';
import { findCrs, wktOf } from '../../crs/catalog';
import { operationNotes } from '../../crs/operations';
import {
  convertPoint,
  horizontalOf,
  isGeographic,
  transformerBetween,
  type Crs,
  type PointTransform,
} from '../../crs/transform';
import { warning } from '../row-warnings';

export interface ShapeRoute {
  /** The property, as messages name it. */
  label: string;
  source: Crs;
  design: GeometrySpec;
  /** The CRS that a target insists on. In degrees, shapes are also cut at the antimeridian. */
  demanded?: Crs;
}

export interface ShapeConverter {
  /** A point that the new CRS does not cover becomes NaN. */
  convert(column: GeometryColumn): GeometryColumn;
  /** The CRS converted to, in words. Absent when the coordinates stay as they are. */
  movesTo?: string;
  /** What was done to the shapes so far: the operations with their accuracy, and any cuts. */
  notes(): Diagnostic[];
}

export function shapeConverter(route: ShapeRoute): ShapeConverter {
  const { label, design, demanded } = route;
  const [stated, wanted] = [sourceCrsOf(route), demanded ?? design];
  // Heights are converted only where both systems say what they are measured from.
  const movesHeights =
    (design.z === true && hasHeights(stated) && hasHeights(wanted)) ||
    [stated, wanted].some(isGeocentric);
  const [from, to] = movesHeights ? [stated, wanted] : [horizontalOf(stated), horizontalOf(wanted)];
  const isMoved = isKnown(to) && identityOf(from) !== identityOf(to);
  const transformer = isMoved && isKnown(from) ? transformerBetween(from, to) : undefined;
  if (isMoved && isKnown(from) && !transformer) {
    throw new InputError(
      `${label} cannot be converted from ${nameOf(from)} to ${nameOf(to)}: PROJ knows no way ` +
        'between them. Check both coordinate systems.',
    );
  }
  const isMulti = design.type.startsWith('Multi');
  const isCut = demanded !== undefined && isGeographic(demanded);
  const toDegrees: PointTransform | undefined =
    isCut && !isGeographic(from) ? (x, y) => convertPoint(transformer, x, y) : undefined;
  const operations = new Set<string>();
  let wasCut = false;

  function convert(column: GeometryColumn): GeometryColumn {
    const count = column.xy.length / 2;
    // Only at the first point: a layer without any shape needs no system.
    if (isMoved && !transformer && count > 0) {
      throw new InputError(
        `The coordinate system of ${label} is unknown, so it cannot be converted to ${nameOf(to)}. ` +
          'Choose its coordinate system, or give it with --crs.',
      );
    }
    const heights = movesHeights ? (column.z ?? new Float64Array(count)) : undefined;
    const moved = transformer?.convert({ xy: column.xy, z: heights }, operations);
    const converted = {
      ...column,
      shapes: isMulti ? column.shapes.map(promoted) : column.shapes,
      xy: moved?.xy ?? column.xy,
      z: design.z ? (moved?.z ?? column.z ?? new Float64Array(count)) : undefined,
      m: design.m ? (column.m ?? new Float64Array(count).fill(NaN)) : undefined,
    };
    const cut = isCut ? cutAtAntimeridian(converted, column.xy, toDegrees) : converted;
    wasCut ||= cut !== converted;
    return cut;
  }

  function notes(): Diagnostic[] {
    const subject = `${label} is converted from ${nameOf(from)} to ${nameOf(to)}`;
    const found = operationNotes(subject, operations);
    if (wasCut) {
      const message = `Shapes of ${label} that reach past 180° of longitude are cut there, and go on from the other side.`;
      found.push({ code: 'antimeridian-cut', severity: 'info', message, path: '' });
    }
    if (operations.size > 0 && design.z && !movesHeights && isInFeet(stated) !== isInFeet(wanted)) {
      const message =
        `${subject}, of which one is in feet, but its heights are written as they are: ` +
        `${nameOf(hasHeights(stated) ? to : from)} does not give their unit. Choose a system with ` +
        'heights, such as EPSG:2263+6360.';
      found.push(warning('crs-heights-unknown', message));
    }
    return found;
  }

  return { movesTo: isMoved ? nameOf(to) : undefined, convert, notes };
}

/** A design may state the heights that its source leaves open. */
function sourceCrsOf({ source, design }: ShapeRoute): Crs {
  const isAlike = identityOf(source) === identityOf(horizontalOf(design));
  return isKnown(source) && !isAlike ? source : design;
}

function isGeocentric({ crs = '' }: Crs): boolean {
  return findCrs(crs)?.kind === 'geocentric';
}

function hasHeights({ crs, wkt = '' }: Crs): boolean {
  const entry = findCrs(crs ?? '');
  return entry ? entry.dimension === 3 : /\bVERT(?:_?CS|CRS)\b/i.test(wkt);
}

function isInFeet({ crs, wkt = '' }: Crs): boolean {
  const entry = findCrs(crs ?? '');
  return /UNIT\["[^"]*foot/i.test(entry ? wktOf(entry) : wkt);
}

function isKnown({ crs, wkt }: Crs): boolean {
  return (crs ?? wkt) !== undefined;
}

function identityOf({ crs, wkt }: Crs): string | undefined {
  return crs === undefined ? wkt : (findCrs(crs)?.code ?? crs);
}

function nameOf({ crs, wkt }: Crs): string {
  return crs ?? wkt?.split('"', 2)[1] ?? 'its coordinate system';
}

function promoted(shape: number): number {
  return shape >= SHAPE.Point && shape <= SHAPE.Polygon ? shape + 3 : shape;
}
