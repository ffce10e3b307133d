import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../../util/input-error';
import { child, type Pointer } from '../pointer';
import { schemaAt } from './schema';

export const MAX_DEPTH = 100;
const TRAILING_COMMA = 'JSON allows no comma after the last item. Remove the comma.';
export const SYNTAX_MESSAGES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'This is not JSON. Put keys and text in straight double quotes.',
  PropertyNameExpected: 'A key in double quotes is missing.',
  ValueExpected: 'A value is missing.',
  ColonExpected: 'A colon is missing after the key.',
  CommaExpected: 'A comma is missing before this.',
  CloseBraceExpected: 'A closing } is missing.',
  CloseBracketExpected: 'A closing ] is missing.',
  EndOfFileExpected: 'There is more text after the closing }. Remove it.',
  InvalidCommentToken: 'JSON allows no comments. Put notes in "description" instead.',
  UnexpectedEndOfString: 'The closing double quote is missing.',
  InvalidEscapeCharacter: 'Write a backslash in text as two: \\\\.',
  InvalidUnicode: 'Write a backslash in text as two, or put four hex digits after \\u.',
  InvalidCharacter: 'Write a tab in text as \\t, and a line break as \\n.',
};

export class JsonSyntaxError extends InputError {
  constructor(
    message: string,
    readonly range: { offset: number; length: number },
  ) {
    super(message);
  }
}

/** Blanks a byte-order mark, so that offsets stay those of the given text. */
export function blankBom(text: string): string {
  return text.startsWith('\uFEFF') ? ` ${text.slice(1)}` : text;
}

/** From the { of an object to just after its }. */
export type Span = [start: number, end: number];

export interface ReadJson {
  value: unknown;
  repeatedKeys: Pointer[];
  /** Where each object in the top-level list "featureTypes" is written. */
  typeSpans: Span[];
}

/**
 * Reads strict JSON. Unlike JSON.parse it finds repeated keys and keeps long numbers exact.
 * `within` is the place in a project of a text that is only a part of one.
 */
export function readJson(text: string, within: string[] = []): ReadJson {
  const root: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [root];
  const repeatedKeys: Pointer[] = [];
  const typeSpans: Span[] = [];
  let key = '';

  const isInTypes = (): boolean =>
    open.length === 3 && open[2] === (open[1] as Record<string, unknown>).featureTypes;

  const add = (value: unknown): void => {
    const parent = open.at(-1)!;
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== '__proto__') parent[key] = value;
    else Object.defineProperty(parent, key, { value, enumerable: true, configurable: true });
  };
  const begin = (container: (typeof open)[number], offset: number): void => {
    if (within.length + open.length > MAX_DEPTH) {
      const message = `The project is nested more than ${MAX_DEPTH} levels deep. Flatten it.`;
      throw new JsonSyntaxError(message, { offset, length: 1 });
    }
    add(container);
    open.push(container);
  };

  visit(
    blankBom(text),
    {
      onObjectBegin(offset) {
        if (isInTypes()) typeSpans.push([offset, offset]);
        begin({}, offset);
      },
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd(offset) {
        open.pop();
        if (isInTypes()) typeSpans.at(-1)![1] = offset + 1;
      },
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, _line, _column, pathOf) {
        key = name;
        if (Object.hasOwn(open.at(-1)!, name)) repeatedKeys.push(child('', ...pathOf(), name));
      },
      onLiteralValue(value: unknown, offset, length, _line, _column, pathOf) {
        if (typeof value !== 'number') return add(value);
        const literal = text.slice(offset, offset + length);
        const isText = !holdsExactly(literal) && takesText([...within, ...pathOf().map(String)]);
        add(isText ? literal : value);
      },
      onError(code, offset, length) {
        const before = text.slice(0, offset).trimEnd();
        if (before.endsWith(',') && /[\]}]/.test(text.charAt(offset))) {
          throw new JsonSyntaxError(TRAILING_COMMA, { offset: before.length - 1, length: 1 });
        }
        const message = SYNTAX_MESSAGES[printParseErrorCode(code)] ?? 'This is not valid JSON.';
        throw new JsonSyntaxError(message, { offset, length });
      },
    },
    { disallowComments: true },
  );
  return { value: root[0], repeatedKeys, typeSpans };
}

export function holdsExactly(literal: string): boolean {
  const value = Number(literal);
  if (/^-?\d+$/.test(literal)) return Number.isSafeInteger(value);
  return Number.isFinite(value) && digitsOf(literal) === digitsOf(String(value));
}

function digitsOf(literal: string): string {
  const digits = literal.replace(/e.*|[-.]/gi, '');
  return /[1-9](?:\d*[1-9])?/.exec(digits)?.[0] ?? '';
}

function takesText(segments: string[]): boolean {
  const type = schemaAt(segments)?.type;
  return type === undefined || (Array.isArray(type) && type.includes('string'));
}
