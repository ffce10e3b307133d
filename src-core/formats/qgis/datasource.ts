// How a QGIS project names the data of a layer.
import { formatAddress, type Address } from '../../model/address';
import type { Code, Source } from '../../model/project';
import { enclose, quoteName } from '../../util/quote';

const SETTING = /(\w+)=('(?:[^'\\]|\\.)*'|(?:"(?:[^"]|"")*"\.?)+|\S*)/g;
const SQL_TEXT = /'((?:[^']|'')*)'/g;
const CODES_QUERY = 'SELECT column1 AS code, column2 AS label FROM (VALUES ';

export interface PostgisTable {
  name: string;
  key: string[];
  geometry?: { column: string; type: string; srid?: number };
}

/** Never holds the password: QGIS asks for it, or finds it in .pgpass. */
export function postgisSource(address: Address, { name, key, geometry }: PostgisTable): string {
  const { host, port, user, path, options } = address;
  const settings = {
    service: options.service,
    dbname: path,
    host: options.host ?? host.replace(/^\[|\]$/g, ''),
    port,
    user: options.user ?? user,
    sslmode: options.sslmode,
    key: key.map((one) => (key.length > 1 ? quoteName(one) : one)).join(','),
    srid: geometry?.srid,
    type: geometry?.type,
  };
  const given = Object.entries(settings).flatMap(([setting, value]) =>
    value ? `${setting}='${String(value).replace(/['\\]/g, '\\$&')}'` : [],
  );
  const table = `table=${quoteName(options.schema ?? 'public')}.${quoteName(name)}`;
  return [
    ...given,
    table,
    ...(geometry ? [`(${geometry.column.replace(/[)\\]/g, '\\$&')})`] : []),
  ].join(' ');
}

/** A virtual layer that holds a code list, so that the data needs no table for it. */
export function codeListSource(codes: Code[]): string {
  const rows = codes.map(({ value, label = value }) =>
    [value, label].map((one) => enclose(String(one), "'")).join(', '),
  );
  const query = `${CODES_QUERY}(${rows.join('), (')}))`;
  // Half of a surrogate pair cannot be encoded.
  return `?query=${encodeURIComponent(query.replace(/\p{Cs}/gu, '\ufffd'))}&nogeometry`;
}

/** Nothing for any other layer than one of `codeListSource`. */
export function codesIn(datasource: string): Code[] | undefined {
  const query = new URLSearchParams(datasource.replaceAll('+', '%2B')).get('query');
  if (!query?.startsWith(CODES_QUERY)) return undefined;
  const texts = [...query.matchAll(SQL_TEXT)].map(([, text]) => text!.replaceAll("''", "'"));
  return texts.flatMap((value, at) => (at % 2 === 0 ? { value, label: texts[at + 1] } : []));
}

export interface LayerData {
  /** A path is as the project has it. Absent for a provider that is not read. */
  source?: Source;
  /** The condition that picks the rows of the layer. */
  subset?: string;
  key?: string[];
  geometryName?: string;
}

export function readDatasource(provider: string, text: string): LayerData {
  if (provider === 'ogr') {
    const [, rest = '', subset] = /^([^]*?)(?:\|subset=([^]*))?$/.exec(text)!;
    const [file = '', ...parts] = rest.split('|');
    const layer = parts.find((one) => one.startsWith('layername='))?.slice('layername='.length);
    // A GDAL connection string such as PG:… is no file, and may hold a password.
    if (/^\w{2,}:/.test(file)) return {};
    const path = file.replace(/^\/vsizip\/(.*?\.zip).*/i, '$1');
    return { source: { path, layer }, subset };
  }
  if (provider === 'delimitedtext') {
    const path = new URLSearchParams(
      `path=${text.split('?')[0]!.replace(/[+&]/g, encodeURIComponent)}`,
    );
    return { source: { path: path.get('path')!.replace(/^file:(?:\/\/(?:\/(?=\w:))?)?/, '') } };
  }
  if (provider !== 'postgres' && provider !== 'spatialite') return {};

  const [, head = '', subset] = /^([^]*?)(?: sql=([^]*))?$/.exec(text)!;
  const settings = new Map(
    [...head.matchAll(SETTING)].map(([, key, value]) => [
      key,
      value!.startsWith("'") ? value!.slice(1, -1).replace(/\\(.)/g, '$1') : value!,
    ]),
  );
  const get = (key: string): string => settings.get(key) ?? '';
  const [layer, schema] = namesIn(get('table')).reverse();
  if (layer === undefined || layer.startsWith('(')) return {};
  if (provider === 'spatialite') return { source: { path: get('dbname'), layer }, subset };
  const connection = formatAddress({
    scheme: 'postgresql',
    user: get('user'),
    password: '',
    host: get('host').includes(':') ? `[${get('host')}]` : get('host'),
    port: /^\d+$/.test(get('port')) ? get('port') : '',
    path: get('dbname'),
    options: {
      service: get('service'),
      sslmode: get('sslmode'),
      schema: schema === 'public' ? '' : (schema ?? ''),
    },
  });
  const geometryName = /" \((.+)\)$/.exec(head.trimEnd())?.[1]!.replace(/\\(.)/g, '$1');
  return { source: { connection, layer }, subset, key: namesIn(get('key')), geometryName };
}

function namesIn(text: string): string[] {
  return [...text.matchAll(/"((?:[^"]|"")*)"|[^".,]+/g)].map(
    ([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain,
  );
}
