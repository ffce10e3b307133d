// The functions that row rules need, in standard SQL and in the variants that dialects share.
import type { RuleSyntax } from '../../constraints/sql';
import type { LikePiece } from '../../values/cql/like';

export const call =
  (name: string) =>
  (value: string): string =>
    `${name}(${value})`;

export const castTo =
  (type: string) =>
  (value: string): string =>
    `CAST(${value} AS ${type})`;

/** `special` matches, globally, what has to be escaped. A backslash is, as some take it for the escape. */
export function likeEscaping(special: RegExp): RuleSyntax['like'] {
  return (value, pieces, quote) => {
    const spell = (escape: string): string =>
      pieces
        .map((one) => (typeof one === 'string' ? one : one.text.replace(special, `${escape}$&`)))
        .join('');
    const [plain, escaped] = [spell(''), spell('!')];
    if (plain === escaped && !plain.includes('\\')) return `${value} LIKE ${quote(plain)}`;
    return `${value} LIKE ${quote(escaped)} ESCAPE '!'`;
  };
}

export const STANDARD_RULES: RuleSyntax = {
  real: castTo('DOUBLE PRECISION'),
  wide: castTo('DECIMAL(31, 0)'),
  abs: call('abs'),
  floor: call('floor'),
  ceil: call('ceil'),
  trunc: call('trunc'),
  lower: call('lower'),
  upper: call('upper'),
  like: likeEscaping(/[%_!]/g),
  typed: (value, sqlType) => castTo(sqlType)(value),
  date: castTo('date'),
};

/** As PostGIS and SpatiaLite have them. Each gives 0 for a shape that has no such measure. */
export const PLANAR_MEASURES = {
  area: call('ST_Area'),
  shapeLength(shape, kind) {
    const [length, perimeter] = [`ST_Length(${shape})`, `ST_Perimeter(${shape})`];
    if (kind.startsWith('Geometry')) return `(${length} + ${perimeter})`;
    return kind.endsWith('Polygon') ? perimeter : length;
  },
  vertices: call('ST_NPoints'),
} satisfies Partial<RuleSyntax>;

export const asItIs = (value: string): string => value;
const whole = castTo('INTEGER');

/** Only what every build of SQLite has: no floor(), and case only for ASCII letters. */
export const SQLITE_RULES: RuleSyntax = {
  namesPerTable: true,
  real: castTo('REAL'),
  wide: asItIs,
  toScale: (value, scale) => `round(${value}, ${scale})`,
  abs: call('abs'),
  floor: (value) => `(${whole(value)} - (${value} < ${whole(value)}))`,
  ceil: (value) => `(${whole(value)} + (${value} > ${whole(value)}))`,
  trunc: whole,
  // Its LIKE ignores case.
  like: (value, pieces, quote) => `${value} GLOB ${quote(pieces.map(asGlob).join(''))}`,
  date: asItIs,
  midnight: asItIs,
  utc: asItIs,
  days: (a, b) => `(julianday(${a}) - julianday(${b}))`,
  seconds: (a, b) => `round((julianday(${a}) - julianday(${b})) * 86400, 3)`,
  addDays: (date, days) => `date(julianday(${date}) + ${days})`,
};

function asGlob(piece: LikePiece): string {
  if (typeof piece === 'string') return piece === '%' ? '*' : '?';
  return piece.text.replace(/[*?[]/g, '[$&]');
}
