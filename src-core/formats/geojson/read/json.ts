// JSON read from UTF-8 bytes. Unlike JSON.parse it keeps every digit and the order of all keys.
// https://www.rfc-editor.org/rfc/rfc8259
import { InputError } from '../../../util/input-error';
import { asciiAt, doubleAt } from '../../../util/double';

/** A number with a fraction, an exponent or many digits, as it was written. */
export class JsonNumber {
  constructor(readonly text: string) {}
}

export type JsonObject = Map<string, Json>;
export type Json = null | boolean | number | string | JsonNumber | Json[] | JsonObject;

export class JsonFault extends InputError {
  constructor(
    message: string,
    readonly at: number,
  ) {
    super(message);
  }
}

const DEEPEST_JSON = 200;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const HUGE_EXPONENT = /e\+?\d{3}/i;
const WORDS = Object.entries({ true: true, false: false, null: null });
/** JSON has no such numbers, but Python and GDAL write them. */
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const SHORT_TEXT = 24;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Where a value stands. Coordinates alone are read as doubles. */
type Place = 'outside' | 'properties' | 'coordinates';

export function placeOf(key: string): Place {
  return key === 'properties' || key === 'coordinates' ? key : 'outside';
}

export class JsonReader {
  at = 0;
  /** The last key that an object had twice. Its last value counts. */
  repeatedKey: string | undefined;

  /** Some number was NaN or infinite, and is read as null. */
  hasNotFinite = false;

  constructor(public bytes: Uint8Array) {}

  /** The next byte that is not white space, or -1 at the end. */
  peek(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at]! <= 32) at++;
    this.at = at;
    return at < bytes.length ? bytes[at]! : -1;
  }

  /** Steps over the character if it comes next. */
  takes(character: string): boolean {
    const isNext = this.peek() === character.charCodeAt(0);
    if (isNext) this.at++;
    return isNext;
  }

  expect(character: string, wanted = `"${character}"`): void {
    if (!this.takes(character)) throw this.fault(wanted);
  }

  key(): string {
    if (this.peek() !== 34) throw this.fault('a name in double quotes');
    const key = this.string();
    this.expect(':');
    return key;
  }

  value(place: Place = 'outside', depth = 0): Json {
    const byte = this.peek();
    if (byte === 45 && this.bytes[this.at + 1] === 73) return this.word();
    if (byte === 45 || (byte >= 48 && byte <= 57)) return this.number(place);
    if (byte === 34) return this.string();
    if (byte !== 91 && byte !== 123) return this.word();
    if (depth >= DEEPEST_JSON) {
      throw new JsonFault(`values are nested more than ${DEEPEST_JSON} deep`, this.at);
    }
    this.at++;
    return byte === 91 ? this.array(place, depth + 1) : this.object(place, depth + 1);
  }

  fault(wanted: string): JsonFault {
    const { bytes, at } = this;
    if (at >= bytes.length) return new JsonFault(`the text ends where ${wanted} should be`, at);
    const found = utf8.decode(bytes.subarray(at, at + 12)).split(/[\r\n]/)[0];
    return new JsonFault(`${wanted} should be where ${JSON.stringify(found)} is`, at);
  }

  private array(place: Place, depth: number): Json[] {
    const items: Json[] = [];
    if (this.takes(']')) return items;
    do items.push(this.value(place, depth));
    while (this.takes(','));
    this.expect(']', '"," or "]"');
    return items;
  }

  private object(place: Place, depth: number): JsonObject {
    const members: JsonObject = new Map();
    if (this.takes('}')) return members;
    do {
      const key = this.key();
      const { size } = members;
      members.set(key, this.value(place === 'outside' ? placeOf(key) : place, depth));
      if (members.size === size) this.repeatedKey = key;
    } while (this.takes(','));
    this.expect('}', '"," or "}"');
    return members;
  }

  private word(): Json {
    for (const [word, value] of WORDS) if (this.takesWord(word)) return value;
    if (!NOT_FINITE.some((word) => this.takesWord(word))) throw this.fault('a value');
    this.hasNotFinite = true;
    return null;
  }

  private takesWord(word: string): boolean {
    for (let at = 0; at < word.length; at++) {
      if (this.bytes[this.at + at] !== word.charCodeAt(at)) return false;
    }
    this.at += word.length;
    return true;
  }

  private string(): string {
    const { bytes } = this;
    const start = this.at + 1;
    let end = start;
    let bits = 0;
    let hasEscapes = false;
    for (let byte; end < bytes.length && (byte = bytes[end]!) !== 34; end++) {
      bits |= byte;
      if (byte !== 92) continue;
      hasEscapes = true;
      end++;
    }
    if (end >= bytes.length) {
      throw new JsonFault('the text ends inside a quoted value', bytes.length);
    }
    this.at = end + 1;
    if (!hasEscapes) return this.text(start, end, bits < 128);
    try {
      return JSON.parse(this.text(start - 1, end + 1, false)) as string;
    } catch {
      throw new JsonFault('a quoted value has a wrong backslash or a line break', start);
    }
  }

  private text(start: number, end: number, isAscii: boolean): string {
    if (isAscii && end - start <= SHORT_TEXT) return asciiAt(this.bytes, start, end);
    return utf8.decode(this.bytes.subarray(start, end));
  }

  private number(place: Place): number | JsonNumber | null {
    const { bytes, at: start } = this;
    const first = bytes[start] === 45 ? start + 1 : start;
    let end = first;
    let isWhole = true;
    for (; end < bytes.length; end++) {
      const byte = bytes[end]!;
      if (byte >= 48 && byte <= 57) continue;
      if (byte !== 46 && (byte | 32) !== 101 && byte !== 43 && byte !== 45) break;
      isWhole = false;
    }
    const isShort = isWhole && end - first <= 15 && (bytes[first] !== 48 || end === first + 1);
    const double = isShort || place === 'coordinates' ? doubleAt(bytes, start, end) : NaN;
    const text = Number.isNaN(double) ? this.text(start, end, true) : undefined;
    const isNumber = text === undefined || NUMBER.test(text);
    if (isNumber || end === bytes.length) this.at = end;
    if (!isNumber) throw this.fault('a number');
    if (text === undefined) return double;
    // 1e999 is how some programs spell infinity in valid JSON.
    if (!HUGE_EXPONENT.test(text) || Number.isFinite(Number(text))) return new JsonNumber(text);
    this.hasNotFinite = true;
    return null;
  }
}

/** Throws a JsonFault, whose message leaves out the name of the source. */
export function readJson(bytes: Uint8Array): Json {
  const reader = new JsonReader(bytes);
  if (bytes[0] === 0xef) reader.at = 3;
  const value = reader.value();
  if (reader.peek() >= 0) throw reader.fault('the end');
  return value;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return value instanceof Map;
}

/** Takes what JSON.parse gives as well as what `readJson` does. */
export function asJson(value: unknown): Json {
  if (typeof value !== 'object' || value === null) return (value ?? null) as Json;
  if (isJsonObject(value) || value instanceof JsonNumber) return value;
  if (Array.isArray(value)) return value.map(asJson);
  return new Map(Object.entries(value).map(([key, member]) => [key, asJson(member)]));
}

export function printJson(value: Json): string {
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(printJson).join(',')}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  const members = [...value].map(([key, member]) => `${JSON.stringify(key)}:${printJson(member)}`);
  return `{${members.join(',')}}`;
}
