// Finds the separator and the quotes that split the first rows most evenly.
import type { Guess } from '../../../src-core/data/store';
import type { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { counted, shortened } from '../../../src-core/util/text';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { readBytes } from '../../pipeline/files/data-file';
import { plainNumber } from '../../../src-core/values/guess/numbers';
import {
  choicesOf,
  CHOSEN,
  chosenAmong,
  labelled,
  NONE,
  wrongOption,
} from '../../pipeline/sources/options';
import type { CsvDialect } from './rows';
import { commonest, isValueLike, sampleRows, type SampleRow } from './sample';
import { REJECTS_HEADER } from '../../pipeline/sources/rejects-text';

/** Where two split equally well the earlier wins, as it is rarer inside values. */
const SEPARATORS = {
  tab: 'Tab',
  ';': 'Semicolon',
  '|': 'Vertical bar',
  ',': 'Comma',
  space: 'Spaces',
  [NONE]: 'None: one column',
};
const QUOTES = {
  double: 'Double quotes',
  backslash: 'Double quotes, with \\" inside',
  single: 'Single quotes',
  [NONE]: 'None: quotes are text',
};
const BYTES = new Map(Object.entries({ tab: 9, '\\t': 9, space: 32, [NONE]: -1 }));
const LONGEST_NAME_WORDS = 8;
const TRIED_BYTES = 1 << 22;

type Quote = keyof typeof QUOTES;

interface Trial {
  separator: string;
  quote: Quote;
  dialect: CsvDialect;
  rows: SampleRow[];
  width: number;
  /** The share of rows that have `width` cells. */
  evenness: number;
  faults: number;
  fault?: InputError;
}

export interface DialectFinding {
  dialect: CsvDialect;
  guesses: Guess[];
  /** Even enough to be a table, although the file's name does not say so. */
  isClearlyTable: boolean;
  isProse: boolean;
}

export function findDialect(whole: TextRange, source: Source): DialectFinding {
  const text = { ...whole, end: Math.min(whole.end, whole.start + TRIED_BYTES) };
  const head = readBytes(text.file, text.start, 1 << 16).toString();
  const stated = /^"?sep=([ -~\t])"?[\r\n]/i.exec(head)?.[1];
  const chosenQuote = chosenAmong(source, 'quote', QUOTES);
  const quotes = chosenQuote ? [chosenQuote] : likelyQuotes(head);
  const bestFor = (separator: string): Trial =>
    quotes
      .map((quote) => trialOf(text, separator, quote))
      .sort((a, b) => a.faults - b.faults || b.evenness - a.evenness)[0]!;
  const trials = Object.keys(SEPARATORS).map(bestFor);
  const given = source.separator ?? stated;
  const best = given === undefined ? likeliest(trials) : bestFor(given);
  const { separator, quote, dialect, rows, width, evenness } = best;
  if (REJECTS_HEADER.test(head)) dialect.isRejects = true;
  const hasRival = width === 1 && trials.some((one) => one.separator !== 'space' && one.width > 1);

  const even = counted(Math.round(evenness * rows.length), 'row');
  const found =
    width > 1
      ? `It splits ${even} of the first ${rows.length} into ${width} columns.`
      : 'No separator splits the rows evenly.';
  const choices = choicesOf(SEPARATORS).map((choice, index) => {
    return { ...choice, sample: shortened(trials[index]!.rows[0]?.cells.join(' · ') ?? '') };
  });
  const guesses: Guess[] = [
    {
      option: 'separator',
      label: 'Separator',
      value: separator === '\t' ? 'tab' : separator,
      evidence: source.separator !== undefined ? CHOSEN : stated ? 'The file states it.' : found,
      sure: given !== undefined || (evenness >= 0.5 && !hasRival),
      choices,
    },
    {
      option: 'quote',
      label: 'Quotes',
      value: quote,
      evidence: chosenQuote ? CHOSEN : 'No other kind fits the first rows better.',
      sure: true,
      choices: choicesOf(QUOTES),
    },
  ];
  const names = rows.find(({ cells }) => cells.length === width)?.cells ?? [];
  const hasValues = rows.some(({ cells }) => cells.some(isValueLike));
  const mayBeProse = given === undefined && !hasValues && readsAsProse(rows, names);
  const isEven = rows.length > 1 && width > 1 && evenness >= (hasValues ? 0.5 : 0.9);
  const isClearlyTable = given !== undefined || (isEven && !mayBeProse);
  const isProse = mayBeProse && !isEven;
  return { dialect, guesses: guesses.map(labelled), isClearlyTable, isProse };
}

function likelyQuotes(head: string): Quote[] {
  const quotes: Quote[] = ['double'];
  if (head.includes('\\"')) quotes.push('backslash');
  const wrapped = (mark: string): number =>
    head.match(new RegExp(`(?:^|[,;|\t]) ?${mark}[^${mark}\n]*${mark}(?=[,;|\t]|$)`, 'gm'))
      ?.length ?? 0;
  if (wrapped("'") > 1 + wrapped('"')) quotes.unshift('single');
  return quotes;
}

function trialOf(text: TextRange, separator: string, quote: Quote): Trial {
  const byte = BYTES.get(separator) ?? (separator.length === 1 ? separator.charCodeAt(0) : NaN);
  if (!(byte < 128) || /["\r\n]/.test(separator)) {
    throw wrongOption('separator', separator, 'tab, space, none or a character such as ;');
  }
  const dialect: CsvDialect = {
    separator: byte,
    quote: quote === NONE ? -1 : quote === 'single' ? 39 : 34,
    hasBackslashes: quote === 'backslash',
  };
  const { rows, fault } = sampleRows(text, dialect);
  const counts = rows.map(({ cells }) => cells.length);
  // Titles and notes are single cells, and may outnumber the rows of a short table.
  const width = commonest(counts.filter((count) => count > 1)) || 1;
  const body = counts.slice(Math.min(counts.indexOf(width), Math.max(0, counts.length - 2)));
  const even = counts.filter((count) => count === width).length;
  const evenness = even && even / (body.length + (counts.length - body.length) / 10);
  const faults = rows.filter((row) => row.hasStrayQuote).length + (fault ? 1 : 0);
  return { separator, quote, dialect, rows, width, evenness, faults, fault };
}

function likeliest(trials: Trial[]): Trial {
  const single = trials.at(-1)!;
  const [name, ...values] = single.rows.map(({ cells }) => cells[0]!);
  const areNumbers = values.every(
    (text) => plainNumber(text, 'comma') ?? plainNumber(text, 'point'),
  );
  if (values.length > 0 && areNumbers && !/[,;|\t]/.test(name!)) return single;

  const score = ({ evenness, faults, rows }: Trial): number => evenness - faults / rows.length / 2;
  const splitting = trials.filter(({ width }) => width > 1);
  const best = splitting
    .filter(({ separator }) => separator !== 'space')
    .sort((a, b) => score(b) - score(a))[0];
  const spaces = splitting.find(({ separator }) => separator === 'space');
  const splitsFirstRow = (best?.rows[0]?.cells.length ?? 0) > 1;
  if (best && (best.evenness > 0.5 || splitsFirstRow || hasRowsOfValues(best))) return best;
  const refused = trials.find(
    ({ separator, rows, fault }) => separator !== 'space' && fault && !rows[0],
  );
  if (refused) throw refused.fault!;
  const hasValues = spaces?.rows.slice(1).every(({ cells }) => cells.some(isValueLike));
  if (spaces?.evenness === 1 && spaces.rows.length > 1 && hasValues) return spaces;
  return single;
}

function hasRowsOfValues({ rows, width }: Trial): boolean {
  const even = rows.filter(({ cells }) => cells.length === width);
  return even.length > 1 && even.some(({ cells }) => cells.some(isValueLike));
}

function readsAsProse(rows: SampleRow[], names: string[]): boolean {
  const isSentence = (text: string): boolean =>
    text.split(' ', LONGEST_NAME_WORDS + 1).length > LONGEST_NAME_WORDS ||
    (text.includes(' ') && /\p{Ll}[.!]$/u.test(text));
  const sentences = rows.filter(({ cells }) => cells.some(isSentence)).length;
  return names.some(isSentence) || (names.length === 1 && / /.test(names[0]!) && sentences > 0);
}
