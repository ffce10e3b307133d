// How the values of a column get into another type, and which of them would not arrive unchanged.
import { crsOf, holdsAll, holdsKind, isConvertible } from '../../compare/value-type';
import type { SqlColumn } from '../plan/plan';
import { dimensionsOf, specOf, storedType } from '../syntax/standard';
import type { ValueType } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { INTEGER_RANGES } from '../../values/convert';
import { Unsupported, type Stored, type Syntax } from './syntax';

export interface Conversion {
  /** Absent where the value stays as it is, in a column of another size. */
  value?: string;
  /** Conditions on a value that is not null. Each may rely on those before it. */
  fits: string[];
  /** What is dropped from every value. */
  loses?: string;
}

const FLOAT_RANGES: Partial<Record<ValueType, string>> = {
  float32: '1.2e-38 AND 3.4e38',
  float64: '1e-307 AND 1e308',
};

export function needsConverting(from: SqlColumn, to: SqlColumn, { dialect }: Syntax): boolean {
  const traits = (column: SqlColumn): string => {
    const { storage, sqlType, srid } = column;
    const type = storedType(column);
    const spec = specOf(column);
    const shape = type === 'geometry' && [spec.type, srid, !dialect.isFlat && dimensionsOf(spec)];
    return JSON.stringify([storage === 'array', sqlType, type, shape]);
  };
  return (
    traits(from) !== traits(to) || isMoved(from, to) || from.property.list !== to.property.list
  );
}

/** Whether the values mean anything in the new type. If not, they can only be dropped. */
export function canConvert(from: SqlColumn, to: SqlColumn): boolean {
  const areJson = storedType(from) === 'json' && storedType(to) === 'json';
  return areJson || isConvertible(from.property.type, to.property.type);
}

/** Both are numbers, or both are days or moments, or they have one type. */
export function isSameFamily(from: SqlColumn, to: SqlColumn): boolean {
  const types = [storedType(from), storedType(to)];
  const areAlike =
    types[0] === types[1] || types.every(isNumeric) || types.every((one) => one.startsWith('date'));
  return areAlike && from.storage === to.storage;
}

/** Whether the newer type works in the expressions that the older one does. */
export function isCompatible(from: SqlColumn, to: SqlColumn): boolean {
  const [before, after] = [from, to].map((column) => storedType(column).replace(/\d+$/, ''));
  return before === after && from.storage === to.storage;
}

/** `value` is the older column in SQL. Throws Unsupported. */
export function conversionOf(
  value: string,
  from: SqlColumn,
  to: SqlColumn,
  syntax: Syntax,
): Conversion {
  const [wasList, isList] = [from.property.list, to.property.list];
  if (storedType(from) === 'json' && storedType(to) === 'json' && wasList === isList) {
    return { fits: [] };
  }
  if (!wasList && !isList) return convertOne(value, from, to, syntax);
  if (from.storage === 'array' || to.storage === 'array') {
    return convertArray(value, from, to, syntax);
  }
  const jsonList = syntax.casts?.jsonList;
  const { type } = from.property;
  const isPlain = type === to.property.type && ['text', 'int16', 'int32', 'int64'].includes(type);
  if (wasList || !jsonList || !isPlain) throw unsupported(from, to);
  return { value: `CASE WHEN ${value} IS NOT NULL THEN ${jsonList(value)} END`, fits: [] };
}

/** The condition that a row does not fit. */
export function misfit(value: string, fits: string[]): string {
  const tests = fits.map((condition) => ` WHEN NOT (${condition}) THEN 1`).join('');
  return `CASE WHEN ${value} IS NULL THEN 0${tests} ELSE 0 END = 1`;
}

function unsupported(from: SqlColumn, to: SqlColumn): Unsupported {
  const spelled = ({ property }: SqlColumn): string =>
    property.list ? `a list of ${property.type}` : property.type;
  return new Unsupported(`cannot convert ${spelled(from)} to ${spelled(to)} exactly`);
}

function convertArray(value: string, from: SqlColumn, to: SqlColumn, syntax: Syntax): Conversion {
  if (from.storage === 'json' || to.storage === 'json') throw unsupported(from, to);
  const item = (column: SqlColumn): SqlColumn => ({
    ...column,
    sqlType: column.sqlType.replace(/\[\]$/, ''),
  });
  const convert = (one: string): Conversion => convertOne(one, item(from), item(to), syntax);
  if (from.storage === 'value') {
    const one = convert(value);
    const array = `ARRAY[${one.value ?? value}]::${to.sqlType}`;
    return { ...one, value: `CASE WHEN ${value} IS NOT NULL THEN ${array} END` };
  }
  if (to.storage === 'value') {
    const first = `(${value})[1]`;
    const one = convert(first);
    const isSingle = `COALESCE(array_dims(${value}), '[1:1]') = '[1:1]'`;
    return { ...one, value: one.value ?? first, fits: [isSingle, ...one.fits] };
  }
  // USING takes no subquery, so only what a cast of the whole array can do will work.
  const types = [from.property.type, to.property.type];
  const areNumbers = types.every(isNumeric);
  if (!areNumbers && !types.every((type) => /^(?:text|int\d+|uuid)$/.test(type))) {
    throw unsupported(from, to);
  }
  const { fits } = convert('item');
  const items = `SELECT FROM unnest(${value}) AS items (item) WHERE ${misfit('item', fits)}`;
  return {
    value: `${value}::text[]${isNumeric(to.property.type) ? '::numeric[]' : ''}::${to.sqlType}`,
    fits: fits.length > 0 ? [`NOT EXISTS (${items})`] : [],
  };
}

function convertOne(value: string, from: SqlColumn, to: SqlColumn, syntax: Syntax): Conversion {
  if (storedType(to) === 'geometry') return convertShape(value, from, to, syntax);
  const stored = (column: SqlColumn): Stored => ({ ...column, type: storedType(column) });
  const conversion = convertValue(value, stored(from), stored(to), syntax);
  if (!conversion) throw unsupported(from, to);
  return conversion;
}

function convertValue(
  value: string,
  from: Stored,
  to: Stored,
  syntax: Syntax,
): Conversion | undefined {
  const { dialect, casts } = syntax;
  const isWider = holdsAll(from, to);
  const fitsLength = (text: string): string[] =>
    isWider ? [] : [`${dialect.lengthOf(text, 'text')} <= ${to.length}`];
  if (from.type === 'text' && to.type === 'text') return { fits: fitsLength(value) };
  const areExact = [from, to].every(({ type }) => /^(?:int|decimal)/.test(type));
  const isBounded = to.type !== 'decimal' || to.precision || dialect.fitsDigits;
  if (isWider && isBounded && (from.type === to.type || areExact)) return { fits: [] };
  if (!casts) return undefined;

  const text: Stored = { type: 'text', sqlType: dialect.types.text };
  const exact: Stored = { type: 'decimal', sqlType: dialect.types.decimal };
  if (from.type === 'text') {
    const spells = casts.spells(value, to.type);
    const read = casts.cast(value, from, isNumeric(to.type) ? exact : to);
    if (!spells || !read) return undefined;
    const rest = isNumeric(to.type) ? convertValue(read, exact, to, syntax) : { fits: [] };
    return rest && { value: rest.value ?? read, fits: [spells, ...rest.fits] };
  }

  const isText = to.type === 'text';
  const result = casts.cast(value, from, isText ? text : to);
  if (!result) return undefined;
  const fits = isText ? fitsLength(result) : [];
  const isFloat = from.type in FLOAT_RANGES;
  if (to.type === 'boolean' || (from.type === 'boolean' && isText && casts.holdsTruthAsNumber)) {
    fits.push(`${value} IN (0, 1)`);
  } else if (isFloat || from.type === 'datetime' || (isNumeric(from.type) && !isText)) {
    // Whatever was rounded or cut does not come back.
    const back = casts.cast(
      result,
      isText ? text : to,
      isFloat || !isNumeric(from.type) ? from : exact,
    );
    const isCertain = isWider && (from.type === 'float32' ? to.type === 'float64' : !isFloat);
    if (!isCertain || (to.type === 'decimal' && !isBounded)) {
      if (!back) return undefined;
      fits.push(...withinRange(value, to), `${back} = ${value}`);
    }
  }
  return { value: result, fits };
}

/** Outside it a cast would fail. */
function withinRange(value: string, { type, precision, scale = 0 }: Stored): string[] {
  if (type === 'int16' || type === 'int32' || type === 'int64') {
    const [least, most] = INTEGER_RANGES[type];
    // As a float, the highest value equals the one after it.
    return [`${value} BETWEEN ${least} AND ${most} AND ${value} < ${BigInt(most) + 1n}`];
  }
  const size = `abs(${value} * 1.0)`;
  if (FLOAT_RANGES[type]) return [`${value} = 0 OR ${size} BETWEEN ${FLOAT_RANGES[type]}`];
  if (type !== 'decimal' || precision === undefined) return [];
  return [`${size} <= ${'9'.repeat(precision - scale) || 0}.${'9'.repeat(scale) || 0}`];
}

function isMoved(from: SqlColumn, to: SqlColumn): boolean {
  const [before, after] = [from, to].map((column) => crsOf(specOf(column)));
  return storedType(to) === 'geometry' && Boolean(before && after) && before !== after;
}

function convertShape(shape: string, from: SqlColumn, to: SqlColumn, syntax: Syntax): Conversion {
  const shapes = syntax.casts?.shapes;
  if (!shapes) throw new Unsupported('cannot change the kind or CRS of shapes here');
  const [before, after] = [specOf(from), specOf(to)];
  const fits: string[] = [];
  let value = shape;

  const single = after.type.replace(/^Multi/, '');
  if (!holdsKind(before.type, after.type)) {
    const canSplit = /^(?:Point|LineString|Polygon)$/.test(after.type) && shapes.parts;
    const kinds = new Set([single, after.type, canSplit ? `Multi${single}` : single]);
    const names = [...kinds].map((kind) => `'${kind.toUpperCase()}'`);
    fits.push(`${shapes.kindOf(shape)} IN (${names.join(', ')})`);
    if (canSplit) {
      const isMulti = `${shapes.kindOf(shape)} = ${names[1]}`;
      fits.push(`NOT ${isMulti} OR ${canSplit.count(shape)} = 1`);
      value = `CASE WHEN ${isMulti} THEN ${canSplit.first(shape)} ELSE ${shape} END`;
    }
  }
  if (single !== after.type && before.type !== after.type) {
    value = shapes.toMulti(value, after.type);
  }

  if (isMoved(from, to) && (from.srid !== to.srid || to.srid === undefined)) {
    if (!shapes.transform) throw new Unsupported('cannot transform shapes to another CRS');
    if (from.srid === undefined || to.srid === undefined) {
      throw new Unsupported('cannot transform shapes from or to a CRS that it has no number for');
    }
    value = shapes.transform(value, from.srid, to.srid);
    fits.push(`${value} IS NOT NULL`);
  } else if (from.srid !== to.srid) {
    if (to.srid !== undefined) fits.push(`${shapes.srid(shape)} IN (-1, 0, ${to.srid})`);
    value = shapes.withSrid(value, to.srid);
  }

  if (syntax.dialect.isFlat || dimensionsOf(before) === dimensionsOf(after)) return { value, fits };
  if (!shapes.withAxes) throw new Unsupported('cannot add or remove heights and measures');
  const lost = [before.z && !after.z && 'heights', before.m && !after.m && 'measures'];
  const loses = lost.filter(Boolean).join(' and ') || undefined;
  return { value: shapes.withAxes(value, dimensionsOf(after)), fits, loses };
}
