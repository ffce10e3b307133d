import { basename } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { headOf, utf8Text, type Utf8Text } from '../../pipeline/encoding/utf8-text';
import { openDataFile, type DataFile } from '../../pipeline/files/data-file';
import { Kept } from '../../pipeline/files/kept';
import { sidecarText } from '../../pipeline/encoding/sidecar';
import { warning } from '../../pipeline/row-warnings';
import type { SurveyedLayer } from '../../pipeline/sources/surveyed-store';
import { findDialect } from './dialect';
import type { Prj } from './geometry';
import { readTable } from './read';
import { surveyTable, type TableSurvey } from './survey';
import { identifyCrs } from '../../crs/identify';

const MARKUP = /^\s*(?:<[?!a-z][^]*>|\{\s*"|\[\s*[[{]|%PDF-|\{\\rtf)/i;

const surveys = new Kept<TableSurvey>();

/** For a file whose name does not say what it is. */
export function looksLikeTable(file: DataFile, head: string, source: Source): boolean {
  if (MARKUP.test(head)) return false;
  const text = utf8Text(file, source);
  return findDialect(text, source).isClearlyTable;
}

export function readPrj(path: string): Prj {
  const file = openDataFile(path, basename(path));
  try {
    return { name: file.name, text: sidecarText(file) };
  } finally {
    file.close();
  }
}

export function csvLayer(file: DataFile, name: string, source: Source, prj?: Prj): SurveyedLayer {
  const crs = source.crs ?? (prj && identifyCrs(prj.text, prj.name).crs.crs);
  const text = utf8Text(file, { ...source, crs });
  const table = surveys.get([file.stamp, source, prj], () => surveyText(text, name, source, prj));
  return { ...table, read: (query) => readTable(text, table, query) };
}

function surveyText(text: Utf8Text, name: string, source: Source, prj?: Prj): TableSurvey {
  const { dialect, guesses, isProse } = findDialect(text, source);
  const isMarkup = source.separator === undefined && MARKUP.test(headOf(text.file) ?? '');
  if (isProse || isMarkup) {
    throw new InputError(
      `${text.file.name} holds ${isMarkup ? 'a web page, XML or JSON' : 'running text'}, not a ` +
        'table. Check that it is the right file. To read it all the same, set "separator".',
    );
  }
  const table = surveyTable(name, text, dialect, source, prj);
  const { schema } = table;
  schema.encoding = text.guess.value;
  schema.guesses.unshift(text.guess, ...guesses);
  schema.diagnostics.unshift(...text.diagnostics);
  for (const { evidence } of guesses.filter(({ sure }) => !sure)) {
    const advice = 'If the columns look wrong, set "separator".';
    const message = `${text.file.name}: the separator is in doubt. ${evidence} ${advice}`;
    schema.diagnostics.push(warning('separator-unsure', message));
  }
  return table;
}
