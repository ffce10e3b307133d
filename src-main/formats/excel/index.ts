import { basename } from 'node:path';
import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const excelFormat: FileFormat = {
  label: 'Excel',
  extensions: ['xlsx', 'xlsm', 'xls', 'xlsb'],
  // Excel keeps a file called ~$name beside each open workbook.
  claims: (name) => /\.xls[xmb]?$/i.test(name) && !basename(name).startsWith('~$'),
  filesOf: withoutSidecars,
  // eslint-disable-next-line no-control-regex -- a zip starts with these bytes
  signature: /^PK\x03\x04[^]*?(?:\[Content_Types\]\.xml|xl\/)/,
  read: async (path, source) => (await import('./layers')).openWorkbook(path, source),
  write: { target: 'xlsx', load: async () => (await import('./write')).xlsxWriter },
};

export const odsFormat: FileFormat = {
  label: 'OpenDocument spreadsheet',
  extensions: ['ods'],
  claims: hasExtension('ods'),
  filesOf: withoutSidecars,
  signature: /^PK[^]{28}mimetypeapplication\/vnd\.oasis\.opendocument\.spreadsheet/,
  read: excelFormat.read,
};
