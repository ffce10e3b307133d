// The bytes of the workbook. Every cell is text, so none runs as a formula or loses a digit.
import { strToU8, zipSync } from 'fflate';
import { GEOMETRY_TYPES, VALUE_TYPES } from '../../model/value-types';
import { escapeText } from '../../xml/print';
import { gridOf, type Entry } from './entries';
import { helpGrid } from './help';
import * as sheets from './sheets';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const MEDIA = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const LAST_ROW = 1_048_576;

const CHOICES: Partial<Record<sheets.CellKind, readonly string[]>> = {
  flag: ['yes', 'no'],
  type: Object.keys(VALUE_TYPES),
  shape: GEOMETRY_TYPES,
};
const HELP_COLUMNS: sheets.SheetColumn[] = [
  { heading: 'Subject', kind: 'text', width: 22 },
  { heading: 'Explanation', kind: 'text', width: 110 },
];

/** The places of the cell formats in STYLES. */
const STYLE = { text: 1, heading: 2, wrapped: 3, muted: 4 };
const font = (rgb: string, bold = ''): string =>
  `<font>${bold}<sz val="11"/><color rgb="FF${rgb}"/><name val="Calibri"/></font>`;
const textFormat = (fontId: number, fillId: number, wrap = 0): string =>
  `<xf numFmtId="49" fontId="${fontId}" fillId="${fillId}" borderId="0" xfId="0" ` +
  'applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">' +
  `<alignment vertical="top" wrapText="${wrap}"/></xf>`;
const PLAIN_FORMAT = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>';
const STYLES = `<styleSheet xmlns="${MAIN}">
<fonts count="3">${font('1B2228')}${font('FFFFFF', '<b/>')}${font('6B7580')}</fonts>
<fills count="3"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FF0F766E"/></patternFill></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1">${PLAIN_FORMAT}</cellStyleXfs>
<cellXfs count="5">${PLAIN_FORMAT}${textFormat(0, 0)}${textFormat(1, 2)}
${textFormat(0, 0, 1)}${textFormat(2, 0)}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

export function workbookBytes(entries: readonly Entry[]): Uint8Array {
  const strings = new Map<string, number>();
  const pages = [
    ...sheets.SHEETS.map((sheet) => ({ ...sheet, grid: gridOf(sheet, entries) })),
    { name: sheets.HELP_SHEET, columns: HELP_COLUMNS, grid: helpGrid() },
  ];
  const parts = [
    ...pages.map(({ columns, grid }, index) => ({
      type: 'worksheet',
      name: `worksheets/sheet${index + 1}.xml`,
      xml: sheetXml(columns, grid, strings),
    })),
    { type: 'styles', name: 'styles.xml', xml: STYLES },
    { type: 'sharedStrings', name: 'sharedStrings.xml', xml: stringsXml([...strings.keys()]) },
  ];
  const tabs = pages.map(
    ({ name }, index) => `<sheet name="${name}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
  );
  const files = {
    '[Content_Types].xml': typesXml([{ type: 'sheet.main', name: 'workbook.xml' }, ...parts]),
    '_rels/.rels': linksXml([{ type: 'officeDocument', name: 'xl/workbook.xml' }]),
    'xl/workbook.xml':
      `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><bookViews><workbookView/></bookViews>` +
      `<sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': linksXml(parts),
    ...Object.fromEntries(parts.map(({ name, xml }) => [`xl/${name}`, xml])),
  };
  const encoded = Object.entries(files).map(
    ([name, xml]) => [name, strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}`)] as const,
  );
  // A zip holds local time, so this is the same date in every time zone.
  return zipSync(Object.fromEntries(encoded), { mtime: new Date(2000, 0, 1) });
}

interface Part {
  type: string;
  name: string;
}

function typesXml(parts: Part[]): string {
  const overrides = parts.map(
    ({ type, name }) => `<Override PartName="/xl/${name}" ContentType="${MEDIA}.${type}+xml"/>`,
  );
  return `<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>${overrides.join('')}</Types>`;
}

function linksXml(parts: Part[]): string {
  const links = parts.map(
    ({ type, name }, index) =>
      `<Relationship Id="rId${index + 1}" Type="${OFFICE}/${type}" Target="${name}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE}/relationships">${links.join('')}</Relationships>`;
}

function stringsXml(strings: string[]): string {
  // Excel reads _x0041_ as the character A, unless its first underscore is escaped likewise.
  const items = strings
    .map((text) => escapeText(text).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'))
    .map((text) => `<si><t xml:space="preserve">${text}</t></si>`);
  return `<sst xmlns="${MAIN}">${items.join('\n')}</sst>`;
}

function styleOf(column: sheets.SheetColumn): number {
  if (column === sheets.ID || column === sheets.EXPORTED_NAME) return STYLE.muted;
  return column.width > 40 ? STYLE.wrapped : STYLE.text;
}

function sheetXml(
  columns: sheets.SheetColumn[],
  grid: string[][],
  strings: Map<string, number>,
): string {
  const letters = columns.map((_, index) => sheets.columnLetters(index));
  const widths = columns.map(
    (column, index) =>
      `<col min="${index + 1}" max="${index + 1}" width="${column.width}" ` +
      `style="${styleOf(column)}" customWidth="1"/>`,
  );
  const rows = grid.map((texts, row) => {
    const cells = texts.map((text, index) => {
      if (text === '') return '';
      if (!strings.has(text)) strings.set(text, strings.size);
      const style = row === 0 ? STYLE.heading : styleOf(columns[index]!);
      return `<c r="${letters[index]}${row + 1}" s="${style}" t="s"><v>${strings.get(text)}</v></c>`;
    });
    return `<row r="${row + 1}">${cells.join('')}</row>`;
  });
  const menus = columns.flatMap(({ kind }, index) =>
    CHOICES[kind]
      ? `<dataValidation type="list" allowBlank="1" sqref="${letters[index]}2:${letters[index]}${LAST_ROW}">` +
        `<formula1>"${CHOICES[kind].join(',')}"</formula1></dataValidation>`
      : [],
  );
  const frozen = Math.max(columns.indexOf(sheets.NAME), 0) + 1;
  return `<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane xSplit="${frozen}" ySplit="1" topLeftCell="${letters[frozen]}2" activePane="bottomRight" state="frozen"/>
</sheetView></sheetViews><cols>${widths.join('')}</cols>
<sheetData>${rows.join('\n')}</sheetData>
${menus.length > 0 ? `<dataValidations>${menus.join('')}</dataValidations>` : ''}</worksheet>`;
}
