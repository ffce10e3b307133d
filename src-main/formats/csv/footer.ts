// Finds the totals and notes below a table.
import type { Guess } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Source } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import { warning } from '../../pipeline/row-warnings';
import type { Header } from './header';
import { CHOSEN, wrongOption } from '../../pipeline/sources/options';
import { lineName, type RowPlace, type RowScanner } from './rows';
import { isValueLike, nextFilledRow, preview, type SampleRow } from './sample';

export interface Footer {
  /** The position in the file at which the data ends. */
  end: number;
  guess: Guess;
  diagnostics: Diagnostic[];
}

const MOST_NOTES = 20;
const TOTAL =
  /^(?:(?:grand |sub-?)?totals?|sum|(?:eind)?totaal|summe|gesamt(?:summe|ergebnis)?|insgesamt|totale|totalt|合计|合計|итого)(?: ?:| \(.*\))?$/i;
const NOTE = /^(?:[#*©`]|(?:source|note|bron|quelle|generated|exported)s?\b|\(?\d+ rows?\b)/i;

/** `from` is a row near the end of the table, or its first. */
export function findFooter(
  scanner: RowScanner,
  from: RowPlace,
  header: Header,
  { footerRows }: Source,
): Footer {
  if (footerRows !== undefined && !/^\d{1,4}$/.test(footerRows)) {
    throw wrongOption('footerRows', footerRows, '0, 1, 2 and so on');
  }
  const tail: SampleRow[] = [];
  const chosen = footerRows === undefined ? undefined : Number(footerRows);
  scanner.seek(from);
  for (let row; chosen !== 0 && (row = nextFilledRow(scanner));) {
    if (tail.push(row) > (chosen ?? MOST_NOTES)) tail.shift();
  }
  const rows = chosen === undefined ? footerAmong(tail, header) : tail;
  const [first] = rows;
  const place = first && `"${preview(first)}" on ${lineName(scanner, first.line)}`;
  const found = first ? `${place} looks like a total or a note.` : 'The last row looks like data.';
  const values = new Set([0, 1, 2, 3, rows.length]);
  const guess: Guess = {
    option: 'footerRows',
    label: 'Rows to skip at the end',
    value: String(chosen ?? rows.length),
    evidence: chosen === undefined ? found : CHOSEN,
    sure: chosen !== undefined || !first,
    choices: [...values].map((count) => ({ value: String(count), label: counted(count, 'row') })),
  };
  const skipped = `skipped ${counted(rows.length, 'row')} at the end. ${found}`;
  const message = `${scanner.text.file.name}: ${skipped} To keep all, set "footerRows" to 0.`;
  const diagnostics = guess.sure ? [] : [warning('footer-rows', message)];
  return { end: first?.position ?? scanner.text.end, guess, diagnostics };
}

function footerAmong(tail: SampleRow[], { width, firstRow }: Header): SampleRow[] {
  const isLoneText = ({ filled, cells }: SampleRow): boolean =>
    width > 1 && filled === 1 && !cells.some(isValueLike);
  const isTotal = ({ cells }: SampleRow): boolean => {
    const [label = '', ...sums] = cells.filter(Boolean);
    return width > 1 && TOTAL.test(label) && sums.every(isValueLike);
  };
  const candidates = tail.slice(tail.findLastIndex((row) => !isLoneText(row) && !isTotal(row)) + 1);
  // A lone text may be a row of data whose other cells are empty.
  const start = candidates.findIndex(
    (row) =>
      row.position > firstRow.position &&
      (isTotal(row) || row.followsBlank || NOTE.test(row.cells.find(Boolean)!)),
  );
  return start < 0 ? [] : candidates.slice(start);
}
