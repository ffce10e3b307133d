// Settles the type of each column. What can be read in two ways stays text until the user chooses.
import type { Guess } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Source } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import type { DateOrder } from '../../../src-core/values/guess/moments';
import type { DecimalMark } from '../../../src-core/values/guess/numbers';
import {
  USUAL_MARKERS,
  type CellKind,
  type Clues,
  type Example,
  type GuessedType,
  type Markers,
  type TypeGuesser,
} from '../../../src-core/values/guess/type-guesser';
import { warning } from '../row-warnings';
import { choicesOf, CHOSEN, chosenAmong, labelled, NONE } from './options';
import { chosenTextColumns, reportPossibleCodes } from './text-columns';

export interface SurveyedColumn {
  name: string;
  survey: TypeGuesser;
  /** The marks that are decimal marks even in a number such as 46.066. */
  likelyMarks?: DecimalMark[];
}

export type TypedColumn = SurveyedColumn & GuessedType;

export interface Report {
  fileName: string;
  /** Such as `"1.234" on line 3`. */
  cite(example: Example): string;
  guesses: Guess[];
  diagnostics: Diagnostic[];
}

interface Question<Way extends string> {
  option: 'decimalMark' | 'dateOrder';
  label: string;
  ways: Record<Way, string>;
}

const DECIMAL_MARK: Question<DecimalMark> = {
  option: 'decimalMark',
  label: 'Decimal mark',
  ways: { point: 'Point: 1,234.5', comma: 'Comma: 1.234,5' },
};
const DATE_ORDER: Question<DateOrder> = {
  option: 'dateOrder',
  label: 'Date order',
  ways: { 'day-first': 'Day first: 31/12/2024', 'month-first': 'Month first: 12/31/2024' },
};
const NOUNS = { number: 'numbers', date: 'dates', time: 'times', boolean: 'true or false' };

export function markersOf({ noValue }: Source): Markers {
  if (noValue === undefined) return USUAL_MARKERS;
  const texts = noValue === NONE ? [] : noValue.split(',').map((text) => text.trim());
  return { texts: new Set(texts), areChosen: true };
}

export function typeColumns<Column extends SurveyedColumn>(
  columns: Column[],
  source: Source,
  report: Report,
): (Column & GuessedType)[] {
  const texts = chosenTextColumns(columns, source, report);
  const open = columns.filter((column) => !texts.has(column));
  const having = (kind: CellKind): SurveyedColumn[] =>
    open.filter(({ survey }) => survey.kinds[kind].count > survey.filled / 2);
  const markClues = new Map(having('number').map((column) => [column, marksOf(column)]));
  const orderClues = new Map(having('date').map((column) => [column, column.survey.orders]));
  const marks = settle(DECIMAL_MARK, markClues, source, report);
  const orders = settle(DATE_ORDER, orderClues, source, report);

  const typed = columns.map((column): Column & GuessedType => {
    if (texts.has(column)) return { ...column, type: 'text' };
    const { survey } = column;
    const isDated =
      survey.isAll('date') && orders.has(column) && hasCentury(column, source, report);
    const guessed = survey.typeWith(marks.get(column), isDated ? orders.get(column) : undefined);
    if (guessed.type === 'text') {
      reportMisfits(column, report);
    } else if (survey.unusualMinus) {
      const value = `${report.cite(survey.unusualMinus)} in "${column.name}"`;
      const message = `${report.fileName}: values such as ${value} are read as negative.`;
      report.diagnostics.push(warning('negative-spelling', message));
    }
    return { ...column, ...guessed };
  });
  reportPossibleCodes(typed, source, report);
  return typed;
}

function marksOf({ survey: { marks }, likelyMarks }: SurveyedColumn): Clues<DecimalMark> {
  const { either, point, comma } = marks;
  if (!either || point || comma) return marks;
  const mark = either.text.includes('.') ? 'point' : 'comma';
  return likelyMarks?.includes(mark) ? { [mark]: either } : marks;
}

/** A column's own values decide; else the user's choice; else the other columns, if they agree. */
function settle<Way extends string>(
  { option, label, ways }: Question<Way>,
  columns: Map<SurveyedColumn, Clues<Way>>,
  source: Source,
  { fileName, cite, guesses, diagnostics }: Report,
): Map<SurveyedColumn, Way> {
  const all = Object.keys(ways) as Way[];
  const chosen = chosenAmong(source, option, ways);
  const proofs = all.flatMap((way) => {
    const [column, clues] = [...columns].find(([, own]) => own[way]) ?? [];
    return column ? { way, text: `${cite(clues![way]!)} in "${column.name}"` } : [];
  });
  const common = chosen ?? (proofs.length === 1 ? proofs[0]!.way : undefined);
  const settled = new Map<SurveyedColumn, Way>();
  let doubt: string | undefined;
  for (const [column, clues] of columns) {
    const own = all.filter((way) => clues[way]);
    const stays = `${fileName}: "${column.name}" stays text`;
    if (own.length > 1) {
      const both = own.map((way) => cite(clues[way]!)).join(' and ');
      const message = `${stays}, as it has both ${both}. Spell them alike in the file.`;
      diagnostics.push(warning('mixed-spellings', message));
    } else if (own[0] ?? common ?? !clues.either) {
      settled.set(column, own[0] ?? common ?? all[0]!);
    } else {
      const fault = `${cite(clues.either!)} can be read in two ways`;
      doubt ??= `${fault}.`;
      const code = option === 'dateOrder' ? 'ambiguous-date' : 'ambiguous-number';
      diagnostics.push(
        warning(code, `${stays}: ${fault}. Set "${option}" to ${all.join(' or ')}.`),
      );
    }
  }

  const found = proofs.map(({ text }) => `${text} can be read in only one way.`).join(' ');
  const shortYear = [...columns.keys()].find(({ survey }) => survey.shortYear)?.survey.shortYear;
  if (option === 'dateOrder' && shortYear && !chosen)
    doubt ??= `${cite(shortYear)} has no century.`;
  const evidence = chosen ? CHOSEN : (doubt ?? found);
  if (evidence) {
    const value = doubt ? undefined : (common ?? proofs[0]!.way);
    const choices = choicesOf(ways);
    guesses.push(
      labelled({ option, label, ...(value && { value }), evidence, sure: !doubt, choices }),
    );
  }
  return settled;
}

function hasCentury({ name, survey }: SurveyedColumn, source: Source, report: Report): boolean {
  if (!survey.shortYear || source.dateOrder !== undefined) return true;
  const message =
    `${report.fileName}: "${name}" stays text: ${report.cite(survey.shortYear)} has no century. ` +
    'Set "dateOrder" to day-first or month-first to read such years as 1969 to 2068.';
  report.diagnostics.push(warning('ambiguous-date', message));
  return false;
}

function reportMisfits({ name, survey }: SurveyedColumn, report: Report): void {
  const { kinds, filled } = survey;
  for (const [kind, noun] of Object.entries(NOUNS) as [CellKind, string][]) {
    // Codes with leading zeros are meant to be text.
    const fitting = kinds[kind].count + (kind === 'number' ? kinds.code.count : 0);
    if (kinds[kind].count <= filled / 2 || fitting === filled) continue;
    const [first] = Object.entries(kinds)
      .flatMap(([other, tally]) =>
        other === kind || (other === 'code' && kind === 'number') ? [] : (tally.first ?? []),
      )
      .sort((a, b) => a.line - b.line);
    if (!first) continue;
    const message =
      `${report.fileName}: "${name}" holds ${noun}, but stays text for the sake of ` +
      `${counted(filled - fitting, 'other value')}, such as ${report.cite(first)}. ` +
      'If that means no value, add it to "noValue".';
    report.diagnostics.push(warning('mixed-types', message));
  }
}

export function reportMarkers(
  columns: TypedColumn[],
  noValue: Markers,
  { fileName, cite, guesses, diagnostics }: Report,
): void {
  const marked = columns.filter(({ survey }) => survey.markers.size > 0);
  const emptied = marked.filter(({ type }) => type !== 'text' || noValue.areChosen);
  const firstIn = ({ name, survey }: TypedColumn): string =>
    `${cite([...survey.markers.values()][0]!)} in "${name}"`;
  const textsOf = (some: TypedColumn[]): string =>
    [...new Set(some.flatMap(({ survey }) => [...survey.markers.keys()]))].join(',');
  const kept = marked.find((column) => !emptied.includes(column));
  const tell = (code: string, text: string): number =>
    diagnostics.push({ code, severity: 'info', message: `${fileName}: ${text}`, path: '' });
  if (kept) {
    const advice = 'If it means no value, set "noValue".';
    tell('marker-kept', `${firstIn(kept)} is kept, as that column is text. ${advice}`);
  }
  let evidence = 'No column of numbers or dates has a marker such as NA.';
  if (noValue.areChosen) {
    evidence = CHOSEN;
  } else if (emptied[0]) {
    evidence = `${firstIn(emptied[0])} stands among values that are not text. Text columns keep it.`;
    tell(
      'no-value',
      `${textsOf(emptied)} is read as no value in ${counted(emptied.length, 'column')}. ${evidence}`,
    );
  }
  const value = (noValue.areChosen ? [...noValue.texts].join(',') : textsOf(emptied)) || NONE;
  const offered = new Set([value, textsOf(marked) || NONE, 'NA', 'NULL', '-9999', NONE]);
  const choices = [...offered].map((one) => ({ value: one, label: one === NONE ? 'None' : one }));
  guesses.push({
    option: 'noValue',
    label: 'Means no value',
    value,
    evidence,
    sure: true,
    choices,
  });
}
