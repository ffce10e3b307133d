// Tells a format by what a file holds, where its name says nothing or misleads.
/* eslint-disable no-control-regex -- control bytes tell text from other files */
import { basename } from 'node:path';
import type { SourceFormatId } from '../../src-core/formats/sources';
import type { Source } from '../../src-core/model/project';
import { headOf } from '../pipeline/encoding/utf8-text';
import { openDataFile, readBytes } from '../pipeline/files/data-file';
import { extensionOf } from '../pipeline/files/folder';

const BINARY_STARTS: [SourceFormatId, RegExp][] = [
  ['geopackage', /^SQLite format 3\0[^]{52}GP/],
  ['flatgeobuf', /^fgb\x03fgb/],
  ['excel', /^PK\x03\x04[^]*?(?:\[Content_Types\]\.xml|xl\/)/],
];
const XML_ROOTS: [SourceFormatId, RegExp][] = [
  ['kml', /^kml$/],
  ['gpx', /^gpx$/],
  ['gml', /FeatureCollection$/],
];
const JSON_START = /^[\s\x1e]*(?:\[\s*)?\{/;
const GEOJSON_SIGN =
  /"type"\s*:\s*"(?:Feature(?:Collection)?|Topology)"|"(?:features|coordinates|geometries)"\s*:\s*\[/;
/** Names that people give to any kind of text. */
const LOOSE_EXTENSIONS = ['csv', 'tsv', 'xls', 'tab'];
const NOTES =
  /^(?:read_?-?me|lees_?mij|liesmich|licen[cs]e|copying|changelog|changes|notes?|metadata|version)\b/i;

/** In a folder or zip, such a file is data if what it holds says so. */
export function mayHoldData(name: string): boolean {
  const isCandidate = /^(?:txt|json|jsonl|ndjson)$/.test(extensionOf(name));
  return isCandidate && !NOTES.test(basename(name)) && !/\.ftype\.json$/i.test(name);
}

/** `named` is the format that the file's name suggests. */
export async function recognise(
  path: string,
  named: SourceFormatId | undefined,
  source: Source,
): Promise<SourceFormatId | undefined> {
  if (named && !LOOSE_EXTENSIONS.includes(extensionOf(path))) return named;
  const file = openDataFile(path, basename(path));
  try {
    const start = readBytes(file, 0, 4096).toString('latin1');
    const binary = BINARY_STARTS.find(([, signature]) => signature.test(start));
    const head = binary ? undefined : headOf(file);
    if (head === undefined || /^\s*!table/i.test(head)) return binary?.[0] ?? named;
    const isJson = /json/.test(extensionOf(path)) || JSON_START.test(head);
    if (isJson) return GEOJSON_SIGN.test(head) ? 'geojson' : named;
    const root = /^\s*</.test(head) ? /<(?:[\w.-]+:)?([\w.-]+)[\s>]/.exec(head)?.[1] : undefined;
    const xml = XML_ROOTS.find(([, name]) => name.test(root ?? ''));
    if (xml || named === 'csv') return xml?.[0] ?? named;
    const { looksLikeTable } = await import('../formats/csv/layer');
    return looksLikeTable(file, head, source) ? 'csv' : named;
  } finally {
    file.close();
  }
}
