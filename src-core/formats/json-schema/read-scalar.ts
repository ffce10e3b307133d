// The type and constraints of a single value.
import type { Code, Constraints, Scalar, ValueType } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { takesConstraint } from '../../constraints/table';
import { INTEGER_RANGES } from '../../values/convert';
import {
  listOf,
  objectOf,
  plainOf,
  stringOf,
  type JsonObject,
  type JsonValue,
} from '../json/document';
import { addBound, addLeastLength, literalOf, patternOfSearch } from '../../importing/constraints';
import { BASES } from './property';
import { optionsOf, typesOf } from './read-resolve';

const FORMATS = new Map<JsonValue | undefined, ValueType>([
  ['date', 'date'],
  ['time', 'time'],
  ['date-time', 'datetime'],
  ['uuid', 'uuid'],
  ['byte', 'binary'],
  ['binary', 'binary'],
]);
const BOUNDS = [
  ['min', 'minimum', 'exclusiveMinimum'],
  ['max', 'maximum', 'exclusiveMaximum'],
] as const;

/** Takes the keywords that it can represent out of `rest`. Absent when it is no single value. */
export function readScalar(rest: JsonObject): Constraints | undefined {
  const codes = takeCodes(rest);
  const declared = typesOf(rest).filter((type) => type !== 'null');
  const kinds = new Set(declared.length > 0 ? declared : codes?.map(({ kind }) => kind));
  if (kinds.has('number')) kinds.delete('integer');
  const [kind] = kinds;
  if (kinds.size !== 1) return undefined;

  const value =
    kind === 'string'
      ? readText(rest)
      : kind === 'boolean'
        ? { type: 'boolean' as const }
        : undefined;
  const scalar =
    value ?? (kind === 'integer' || kind === 'number' ? readNumber(rest, kind) : undefined);
  if (scalar && codes) {
    if (!takesConstraint(scalar.type!, 'values')) rest.set('enum', []);
    else {
      const values = codes.map(({ kind: _, ...code }) => ({
        ...code,
        value: literalOf(code.value, scalar.type),
      }));
      return { ...scalar, values };
    }
  }
  return scalar;
}

export function scalarOf(value: JsonValue | undefined): Scalar | undefined {
  const plain = value === undefined ? undefined : plainOf(value);
  return typeof plain === 'object' ? undefined : (plain as Scalar | undefined);
}

export function takeCount(rest: JsonObject, keyword: string): number | undefined {
  const count = rest.get(keyword);
  return typeof count === 'number' && rest.delete(keyword) ? count : undefined;
}

function takeCodes(rest: JsonObject): (Code & { kind: string })[] | undefined {
  const listed = rest.has('const') ? [rest.get('const')!] : listOf(rest.get('enum'));
  const options = optionsOf(rest).map(objectOf);
  const entries = (
    listed.length > 0 ? listed.map((value) => new Map([['const', value]])) : options
  ).filter((entry) => entry?.get('const') !== null);
  const codes = entries.flatMap((entry) => {
    const raw = entry?.get('const');
    const value = scalarOf(raw);
    if (!entry || value === undefined) return [];
    const isNumber = typeof raw !== 'string' && typeof raw !== 'boolean';
    const kind = isNumber ? (/^-?\d+$/.test(String(value)) ? 'integer' : 'number') : typeof raw;
    return {
      value,
      kind,
      label: stringOf(entry.get('title')),
      description: stringOf(entry.get('description')),
    };
  });
  if (codes.length === 0 || codes.length < entries.length) return undefined;
  for (const keyword of listed.length > 0 ? ['const', 'enum'] : ['anyOf', 'oneOf'])
    rest.delete(keyword);
  return codes;
}

function readText(rest: JsonObject): Constraints {
  const regex = stringOf(rest.get('pattern'));
  const spelled = (['time', 'datetime'] as const).find((type) => BASES[type].pattern === regex);
  const formatted = FORMATS.get(rest.get('format'));
  const isBytes = rest.get('contentEncoding') === 'base64' && rest.delete('contentEncoding');
  const value: Constraints = { type: formatted ?? spelled ?? (isBytes ? 'binary' : 'text') };
  if (formatted) rest.delete('format');
  if (regex !== undefined && value.type === 'text') value.pattern = patternOfSearch(regex);
  if (spelled ?? value.pattern) rest.delete('pattern');

  const most = takesConstraint(value.type!, 'length') ? takeCount(rest, 'maxLength') : undefined;
  value.length = most && value.type === 'binary' ? Math.floor(most / 4) * 3 : most;
  if (addLeastLength(value, Number(scalarOf(rest.get('minLength')) ?? 0))) rest.delete('minLength');
  return value;
}

function readNumber(rest: JsonObject, kind: 'integer' | 'number'): Constraints {
  const format = stringOf(rest.get('format')) ?? '';
  if (/^(?:u?int(?:8|16|32|64)|float|double|decimal)$/.test(format)) rest.delete('format');
  const value: Constraints = takeDigits(rest, kind) ?? {
    type:
      kind === 'integer'
        ? integerType(rest, format)
        : format === 'decimal'
          ? 'decimal'
          : format === 'float'
            ? 'float32'
            : 'float64',
  };
  if (format.startsWith('uint')) value.min = 0;
  const range = Object.entries(INTEGER_RANGES).find(([type]) => type === value.type)?.[1];
  BOUNDS.forEach(([key, inclusive, exclusive], end) => {
    for (const keyword of [inclusive, exclusive]) {
      const bound = scalarOf(rest.get(keyword));
      if (bound === undefined || typeof bound === 'boolean' || !isNumeric(value.type!)) continue;
      // In draft 4 the exclusive keyword is a flag on the other.
      const isExclusive = keyword === exclusive || rest.get(exclusive) === true;
      const isImplied = !isExclusive && String(bound) === String(range?.[end]);
      const isExact = isImplied || addBound(value, key, String(bound), isExclusive);
      if (!isExclusive || isExact) rest.delete(keyword);
      if (rest.get(exclusive) === false || (isExact && rest.get(exclusive) === true))
        rest.delete(exclusive);
    }
  });
  return value;
}

/** A step of 0.01 is a scale, and exclusive bounds of ±1e4 are four digits before the point. */
function takeDigits(rest: JsonObject, kind: string): Constraints | undefined {
  const powerOf = (keyword: string, sign: number): number | undefined => {
    const number = sign * Number(scalarOf(rest.get(keyword)));
    const power = Math.round(Math.log10(number));
    return number === Number(`1e${power}`) ? power : undefined;
  };
  const step = powerOf('multipleOf', 1);
  const whole = powerOf('exclusiveMaximum', 1);
  const hasWhole = whole !== undefined && whole >= 0 && whole === powerOf('exclusiveMinimum', -1);
  const scale =
    kind === 'integer' ? 0 : step !== undefined && step <= 0 ? Math.abs(step) : undefined;
  if (step !== undefined && scale === -step) rest.delete('multipleOf');
  if (scale === undefined || (kind === 'integer' && !hasWhole)) return undefined;
  if (!hasWhole) return { type: 'decimal', scale };
  for (const [, , keyword] of BOUNDS) rest.delete(keyword);
  return { type: 'decimal', precision: whole + scale, scale };
}

/** Without a format, the bounds tell: one at the very edge of a type names that type. */
function integerType(rest: JsonObject, format: string): ValueType {
  const [low = NaN, high = NaN] = BOUNDS.map(([, keyword]) => Number(scalarOf(rest.get(keyword))));
  const [[least16, most16], [least32, most32]] = [INTEGER_RANGES.int16, INTEGER_RANGES.int32];
  if (/^(?:int64|uint32|uint64)$/.test(format)) return 'int64';
  const isShort = low >= least16 && high <= most16 && (low === least16 || high === most16);
  if (isShort || /^(?:u?int8|int16)$/.test(format)) return 'int16';
  return format === 'int32' || (low >= least32 && high <= most32) ? 'int32' : 'int64';
}
