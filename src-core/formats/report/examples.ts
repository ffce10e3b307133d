// Gathers the sample rows and the maps that show a violation.
import type { Geometry } from 'geojson';
import { violatingRows, type TypeData } from '../../data/check';
import { shapeConversion, spatialFindings } from '../../data/check/spatial';
import type { RowReader } from '../../data/mapping/reader';
import type { DesignedRow, Violation } from '../../data/profile/report';
import { readRows } from '../../data/table';
import { geometryAt, hasNoPoints, type GeometryColumn } from '../../geometry/column';
import type { SpatialFinding } from '../../geometry/topology/findings';
import { findType } from '../../model/resolve';
import { RELATIONS } from '../../model/spatial-rules';
import { counted, formatCount } from '../../util/text';
import type { SmallMap } from './map';

export interface Examples {
  /** The properties to show, with the field that each reads where that has another name. */
  columns: { name: string; field?: string; isConcerned: boolean }[];
  rows: DesignedRow[];
  maps: SmallMap[];
}

const MOST_ROWS = 10;
const MOST_COLUMNS = 5;
const MOST_CONTEXT_SHAPES = 1500;
const MOST_DRAWN = 300;
const CLOSE_UPS = 3;

export async function examplesOf(
  data: TypeData,
  violation: Violation,
  isInDegrees: boolean,
): Promise<Examples> {
  const { type, steps } = data.reader;
  const concerned = violation.property.split(', ');
  const isConcerned = (name: string): boolean =>
    concerned.some((one) => one === name || one.startsWith(`${name}.`));
  const names = type.properties.filter((one) => one.type !== 'geometry').map(({ name }) => name);
  const first = new Set([...type.primaryKey, ...names.filter(isConcerned)]);
  const shown = [...new Set([...first, ...names])].slice(0, Math.max(first.size, MOST_COLUMNS));
  const columns = shown.flatMap((name) => {
    const step = steps.get(name);
    const field =
      step?.kind === 'field' && step.field.name.toLowerCase() !== name.toLowerCase()
        ? step.field.name
        : undefined;
    return step ? { name, field, isConcerned: isConcerned(name) } : [];
  });
  const rows = await readRows(
    data,
    violation.rows.slice(0, MOST_ROWS).map((row) => row - 1),
  );
  const maps = await mapsOf(data, violation);
  return { columns, rows, maps: maps.map((map) => ({ ...map, isInDegrees })) };
}

async function mapsOf(
  data: TypeData,
  violation: Violation,
): Promise<Omit<SmallMap, 'isInDegrees'>[]> {
  const { reader } = data;
  const rule = reader.type.rules?.find(({ name, spatial }) => spatial && name === violation.name);
  const rows = await violatingRows(data, violation);
  const offenders =
    rule?.spatial === 'no-gaps'
      ? []
      : await shapesOf(
          data,
          reader,
          spread(rows.length, MOST_DRAWN).map((at) => rows[at]!),
        );
  const context = await sampleOf(data, reader);
  const sampled =
    (await reader.count()) > MOST_CONTEXT_SHAPES ? ' Grey: a sample of all rows.' : '';
  if (!rule) {
    const some =
      rows.length > MOST_DRAWN
        ? `${MOST_DRAWN} of the ${formatCount(rows.length)} rows`
        : `the ${counted(rows.length, 'row')}`;
    return offenders.length > 0
      ? [{ caption: `Orange: ${some}.${sampled}`, context, offenders, places: [] }]
      : [];
  }

  const findings = await spatialFindings(data, rule.name);
  const otherType = findType(data.project, rule.of ?? reader.type.name)!;
  const around =
    otherType === reader.type ? [] : await sampleOf(data, (await data.readerOf(otherType))!);
  const [one, many] = RELATIONS[rule.spatial!].finding;
  const drawn = spread(findings.length, MOST_DRAWN).map((index) => findings.at(index));
  const some = drawn.length < findings.length ? `${drawn.length} of the` : 'the';
  const overview = {
    caption: `Red: ${some} ${counted(findings.length, one, many)}.${offenders.length > 0 ? ' Orange: the rows concerned.' : ''}${sampled}`,
    context: [...around, ...context],
    offenders,
    places: drawn.map(({ place }) => place),
  };
  const closeUps = [];
  for (const finding of drawn.slice(0, CLOSE_UPS)) {
    closeUps.push({
      caption: findingInWords(one, finding, rule.of),
      context: overview.context,
      offenders: await shapesOf(data, reader, finding.rows),
      places: [finding.place],
      isCloseUp: true,
    });
  }
  return [overview, ...closeUps];
}

/** Such as "Overlap at rows 3 and 4". */
export function findingInWords(
  kind: string,
  { rows, otherRow }: Omit<SpatialFinding, 'place'>,
  other?: string,
): string {
  const numbers = rows.slice(0, 6).map((row) => row + 1);
  const listed = `${rows.length === 1 ? 'row' : 'rows'} ${numbers.join(', ')}${rows.length > numbers.length ? ', …' : ''}`;
  const partner = otherRow === undefined ? '' : `, with row ${otherRow + 1} of ${other}`;
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)} at ${listed}${partner}`;
}

/** Up to `most` positions, at even steps. */
function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, at) => Math.floor((at * count) / length));
}

async function sampleOf(data: TypeData, reader: RowReader): Promise<Geometry[]> {
  return shapesOf(data, reader, spread(await reader.count(), MOST_CONTEXT_SHAPES));
}

async function shapesOf(data: TypeData, reader: RowReader, rows: number[]): Promise<Geometry[]> {
  const name = reader.type.geometry?.name;
  if (name === undefined || reader.steps.get(name)!.kind !== 'field') return [];
  const convert = shapeConversion(data, reader);
  const shapes: Geometry[] = [];
  const sorted = [...rows].sort((a, b) => a - b);
  for await (const batch of reader.read({
    properties: [name],
    rows: sorted,
    onProgress: () => data.progress(0),
  })) {
    const column = convert(batch.properties.get(name)!.column as GeometryColumn);
    for (let index = 0; index < batch.length; index++)
      if (!hasNoPoints(column, index)) shapes.push(geometryAt(column, index)!);
  }
  return shapes;
}
