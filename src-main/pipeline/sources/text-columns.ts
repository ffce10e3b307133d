// Columns that could be read as numbers or dates, but hold codes.
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { warning } from '../row-warnings';
import type { Report, SurveyedColumn, TypedColumn } from './column-types';
import { CHOSEN, NONE } from './options';

/** The columns that the user keeps as text. A name may have a comma in it. */
export function chosenTextColumns(
  columns: SurveyedColumn[],
  { textColumns }: Source,
  { fileName }: Report,
): Set<SurveyedColumn> {
  if (textColumns === undefined || textColumns === NONE) return new Set();
  const listed = (text: string): string => `,${text.trim().replace(/ ?, ?/g, ',')},`;
  let rest = listed(textColumns);
  const chosen = new Set<SurveyedColumn>();
  for (const column of [...columns].sort((a, b) => b.name.length - a.name.length)) {
    if (!rest.includes(listed(column.name))) continue;
    rest = rest.replace(listed(column.name), ',');
    chosen.add(column);
  }
  const unknown = rest.split(',').find(Boolean);
  if (unknown === undefined) return chosen;
  const names = columns.map(({ name }) => name).join(', ');
  throw new InputError(
    `"textColumns" names "${unknown}", which ${fileName} lacks. Its columns are: ${names}.`,
  );
}

export function reportPossibleCodes(
  columns: TypedColumn[],
  { textColumns }: Source,
  { fileName, cite, guesses, diagnostics }: Report,
): void {
  const question = { option: 'textColumns', label: 'Keep as text' } as const;
  if (textColumns !== undefined) {
    guesses.push({ ...question, value: textColumns, evidence: CHOSEN, sure: true });
    return;
  }
  const doubtful = columns.filter(({ type, survey }) => type !== 'text' && survey.possibleCode);
  const doubts = doubtful.map(
    ({ name, survey }) => `${cite(survey.possibleCode!)} in "${name}" is read as a number.`,
  );
  for (const doubt of doubts) {
    const advice = 'If it is a code, name the column in "textColumns".';
    diagnostics.push(warning('possible-code', `${fileName}: ${doubt} ${advice}`));
  }
  if (doubts[0] === undefined) return;
  const evidence = `${doubts[0]} Name the columns that hold codes, with commas between them.`;
  guesses.push({ ...question, value: NONE, valueLabel: 'None', evidence, sure: false });
}
