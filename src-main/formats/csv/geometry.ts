// Finds the columns of a table that hold shapes or coordinates.
import type { Guess } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { GeometrySpec, Source } from '../../../src-core/model/project';
import { freeName } from '../../../src-core/util/text';
import {
  assumedCrs,
  chosenCrs,
  crsWarnings,
  identifyCrs,
  unknownCrs,
  type CrsFinding,
} from '../../crs/identify';
import { warning } from '../../pipeline/row-warnings';
import type { Report } from '../../pipeline/sources/column-types';
import { CHOSEN, NONE, wrongOption } from '../../pipeline/sources/options';
import type { TableColumn } from './column-survey';

export type GeometryPlan = { name: string; spec: GeometrySpec } & (
  { column: TableColumn } | { x: TableColumn; y: TableColumn }
);

/** The file beside a table that describes its coordinate system. */
export interface Prj {
  name: string;
  text: string;
}

type Pair = [x: TableColumn, y: TableColumn];

const LONGITUDE = /^(?:lon|lng|long|longitude|longitud|lengtegraad|längengrad)$/;
const LATITUDE = /^(?:lat|latitude|latitud|breedtegraad|breitengrad)$/;
const AXES = [
  [LONGITUDE, LATITUDE],
  [/^(?:x|xcoord|xcoordinate)$/, /^(?:y|ycoord|ycoordinate)$/],
  [/^(?:easting|eastings|rechtswert)$/, /^(?:northing|northings|hochwert)$/],
] as const;
const MOST_CHOICES = 200;

function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').toLowerCase();
  return spaced.split(/[^\p{L}\d]+/u).filter(Boolean);
}

export function isDegreesName(name: string): boolean {
  return wordsOf(name).some((word) => LONGITUDE.test(word) || LATITUDE.test(word));
}

export function planGeometries(
  columns: TableColumn[],
  source: Source,
  report: Report,
  prj?: Prj,
): GeometryPlan[] {
  const chosen = (option: 'xColumn' | 'yColumn' | 'wktColumn'): TableColumn | undefined => {
    const name = source[option];
    if (name === undefined || name === NONE) return undefined;
    const column = columns.find((one) => one.name === name);
    if (column) return column;
    throw wrongOption(option, name, [...columns.map((one) => one.name), NONE].join(', '));
  };
  const [x, y, wkt] = [chosen('xColumn'), chosen('yColumn'), chosen('wktColumn')];
  const shapeLike = columns.filter(({ survey }) => survey.kinds.shape.count > survey.filled / 2);
  const shapes = source.wktColumn === undefined ? shapeLike : wkt ? [wkt] : [];
  const numeric = columns.filter(({ mark, survey }) => mark ?? survey.filled === 0);
  const isOff = source.xColumn === NONE || source.yColumn === NONE;
  const named = pairAmong(numeric);
  const [east, north] = [x ?? named?.[0], y ?? named?.[1]];
  const wantsPoints = !isOff && (x ?? y ?? shapes.length === 0);
  const pair: Pair | undefined = wantsPoints && east && north ? [east, north] : undefined;
  const unread = [x, y].find(
    (column) =>
      column &&
      !isOff &&
      !column.mark &&
      column.survey.kinds.number.count === 0 &&
      column.survey.filled > 0,
  );
  if (unread) throw new InputError(`${report.fileName}: "${unread.name}" holds no coordinates.`);

  const guess = (
    option: Guess['option'],
    label: string,
    column: TableColumn | undefined,
    among: TableColumn[],
    found: string,
  ): void => {
    const names = new Set(
      [...(column ? [column] : []), ...among.slice(0, MOST_CHOICES)].map(({ name }) => name),
    );
    const choices = [
      ...[...names].map((name) => ({ value: name, label: name })),
      { value: NONE, label: 'None' },
    ];
    const evidence = source[option] === undefined ? found : CHOSEN;
    report.guesses.push({
      option,
      label,
      value: column?.name ?? NONE,
      evidence,
      sure: true,
      choices,
    });
  };
  const why = pair
    ? 'Its name says so, and it holds numbers.'
    : shapes[0]
      ? `The shapes are in "${shapes[0].name}".`
      : 'No two columns of numbers are named like coordinates.';
  guess('xColumn', 'X or longitude', pair?.[0] ?? x, numeric, why);
  guess('yColumn', 'Y or latitude', pair?.[1] ?? y, numeric, why);
  const texts = columns.filter(({ type }) => type === 'text');
  guess(
    'wktColumn',
    'Shapes as text',
    shapes[0],
    texts,
    `${shapes[0] ? 'It' : 'No column'} holds WKT or WKB.`,
  );
  if (!pair && wantsPoints && (x ?? y ?? pairAmong(columns))) {
    const message =
      `${report.fileName} gets no points. They need two columns of plain numbers, such as 52.37 ` +
      'and 4.89: set "xColumn" and "yColumn".';
    report.diagnostics.push(warning('no-coordinates', message));
  }

  // The user's CRS is that of the first geometry, and of others that state none.
  const crsFor = (found: CrsFinding, isFirst: boolean): CrsFinding['crs'] => {
    const isChosen = source.crs !== undefined && (isFirst || !found.guess.sure);
    const finding = isChosen ? chosenCrs(source.crs!) : found;
    if (isFirst) report.guesses.push(finding.guess);
    report.diagnostics.push(...crsWarnings(finding));
    return finding.crs;
  };
  const beside = prj && identifyCrs(prj.text, prj.name);
  const plans: GeometryPlan[] = [];
  if (pair) {
    const taken = new Set(columns.map(({ name }) => name.toLowerCase()));
    const name = freeName('geom', (other) => taken.has(other));
    const own = crsOfPair(pair, columns, report);
    // Longitude and latitude are not what a projection is about; other columns must be.
    const isOverruled = beside && (!own.guess.sure || /^GEO[GD]/i.test(prj.text));
    const spec: GeometrySpec = { type: 'Point', ...crsFor(isOverruled ? beside : own, true) };
    plans.push({ name, spec, x: pair[0], y: pair[1] });
  }
  for (const column of shapes) {
    const { z, m } = column.survey.dimensions;
    const found = beside && column.survey.srids.size === 0 ? beside : crsOfShapes(column, report);
    const crs = crsFor(found, plans.length === 0);
    const spec: GeometrySpec = { type: 'Geometry', ...crs, ...(z && { z }), ...(m && { m }) };
    plans.push({ name: column.name, spec, column });
  }
  return plans;
}

/** Two names that differ only in their axis, such as start_lon and start_lat. The shortest win. */
function pairAmong(columns: TableColumn[]): Pair | undefined {
  for (const [east, north] of AXES) {
    const byRest = (axis: RegExp): [string, TableColumn][] =>
      columns.flatMap((column) => {
        const words = wordsOf(column.name);
        const rest = words.filter((word) => !axis.test(word));
        const isOther = rest.some((word) => /^(?:min|max|size|scale|offset|delta)$/.test(word));
        return rest.length === words.length - 1 && !isOther
          ? [[rest.join(' '), column] as [string, TableColumn]]
          : [];
      });
    const ys = new Map(byRest(north).reverse());
    const [rest, x] =
      byRest(east)
        .filter(([key]) => ys.has(key))
        .sort(([a], [b]) => Number(a !== '') - Number(b !== ''))[0] ?? [];
    if (x) return [x, ys.get(rest!)!];
  }
  return undefined;
}

function crsOfPair([x, y]: Pair, columns: TableColumn[], { fileName }: Report): CrsFinding {
  const names = `"${x.name}" and "${y.name}"`;
  const fits = x.survey.largest <= 360 && y.survey.largest <= 90;
  const areDegrees = isDegreesName(x.name) && isDegreesName(y.name);
  if (areDegrees && fits) {
    return assumedCrs('EPSG:4326', `${names} are named as degrees, and their values fit.`)!;
  }
  const fault = areDegrees
    ? `${names} have values beyond longitude and latitude. Are they swapped?`
    : `${names} do not say which coordinate system they are in.`;
  const finding = unknownCrs(`${fileName}: ${fault}`);
  const stated = columns.find(({ name }) => /^(?:epsg|srid)$/i.test(name))?.survey.kinds.number
    .first;
  const likely = stated ? `EPSG:${stated.text}` : fits ? 'EPSG:4326' : '';
  const { value, valueLabel } = assumedCrs(likely, '')?.guess ?? {};
  if (value) {
    finding.guess.choices = [{ value, label: valueLabel ?? value }];
    finding.guess.evidence += ` ${stated ? 'Another column suggests' : 'They would fit'} ${value}.`;
  }
  return finding;
}

function crsOfShapes({ name, survey }: TableColumn, { fileName }: Report): CrsFinding {
  const [srid, other] = survey.srids;
  const shapes = `${fileName}: the shapes in "${name}"`;
  if (srid === undefined) return unknownCrs(`${shapes} state no coordinate system.`);
  if (other !== undefined) return unknownCrs(`${shapes} state both SRID ${srid} and ${other}.`);
  return (
    assumedCrs(String(srid), `The shapes in "${name}" state SRID ${srid}.`) ??
    unknownCrs(`${shapes} state the unknown SRID ${srid}.`)
  );
}
