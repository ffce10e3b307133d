import { readFileSync } from 'node:fs';
import type { Bounds } from '../../src-core/geometry/bounds';
import type { CrsInfo } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import { resourcePath } from '../system/resources';

export interface CrsEntry extends Required<CrsInfo> {
  /** Esri WKT, with "@" in place of the base's. Use `wktOf`. */
  definition: string;
  /** The code of the geographic system under a projected one. */
  base?: string;
  deprecated: boolean;
}

/** As build/generate-crs-index.mjs writes it. */
interface IndexFile {
  areas: [name: string, bounds: Bounds][];
  systems: [
    code: string,
    name: string,
    definition: string,
    base: string,
    area: number,
    deprecated: number,
  ][];
  aliases: [former: number, current: number][];
}

const CODE_SPELLING =
  /^(?:(?:urn:(?:x-)?ogc:def:crs:|https?:\/\/www\.opengis\.net\/def\/crs\/)?(epsg|esri)(?:[:/][\d.]*[:/]|\s*:?\s*))?(\d+)$/i;
const FULL_CODE = /^(?:EPSG|ESRI):\d+$/;
const WELL_KNOWN = ['EPSG:4326', 'EPSG:3857', 'EPSG:4258', 'EPSG:4269'];

let catalog: { entries: CrsEntry[]; byNumber: Map<number, CrsEntry> } | undefined;

function loadCatalog(): NonNullable<typeof catalog> {
  if (catalog) return catalog;
  const path = resourcePath('dist/data/crs-index.json');
  const { areas, systems, aliases } = JSON.parse(readFileSync(path, 'utf8')) as IndexFile;
  const byNumber = new Map<number, CrsEntry>();
  const entries = systems.map(([code, name, definition, base, areaIndex, deprecated]) => {
    const [area, bounds] = areas[areaIndex]!;
    const entry: CrsEntry = { code, name, area, bounds, definition, deprecated: deprecated === 1 };
    if (base) entry.base = base;
    byNumber.set(numberOf(code), entry);
    return entry;
  });
  for (const [former, current] of aliases) byNumber.set(former, byNumber.get(current)!);
  return (catalog = { entries, byNumber });
}

function numberOf(code: string): number {
  return Number(code.slice(code.indexOf(':') + 1));
}

export function allCrs(): readonly CrsEntry[] {
  return loadCatalog().entries;
}

/** Takes "EPSG:28992", "epsg 28992", "28992", OGC's URNs and URLs, and superseded Esri numbers. */
export function findCrs(spelling: string): CrsEntry | undefined {
  const text = spelling.trim();
  const number = /(?:^|[:/])(?:CRS:?|WGS ?)84$/i.test(text) ? 4326 : CODE_SPELLING.exec(text)?.[2];
  return number ? loadCatalog().byNumber.get(Number(number)) : undefined;
}

/** The code as projects spell it, such as "EPSG:28992". */
export function normalizeCrs(spelling: string): string {
  const entry = findCrs(spelling);
  if (entry) return entry.code;
  throw new InputError(
    `"${spelling}" is not a known coordinate system. Give an EPSG or Esri code, such as EPSG:4326.`,
  );
}

/** The Esri WKT, as a .prj holds it. */
export function wktOf({ definition, base }: CrsEntry): string {
  return base ? definition.replace('@', () => findCrs(base)!.definition) : definition;
}

export function esriNameOf({ definition }: CrsEntry): string {
  return definition.split('"', 2)[1]!;
}

/**
 * Every word must occur in the code, name or area. The best match comes first. Asking for one
 * match of a full code looks it up.
 */
export function searchCatalog(query: string, limit: number): CrsInfo[] {
  const phrase = searchable(query);
  const words = phrase.split(' ');
  const exact = findCrs(query);
  if (limit === 1 && FULL_CODE.test(query)) return exact ? [infoOf(exact)] : [];

  function rankOf(entry: CrsEntry): number {
    if (entry === exact) return 0;
    const name = searchable(entry.name);
    const names = ` ${searchable(`${entry.code} ${esriNameOf(entry)}`)} ${name} `;
    const all = `${names}${searchable(entry.area)} ${name.replaceAll(' ', '')}`;
    if (!words.every((word) => all.includes(word))) return Infinity;
    const ranks = [
      name === phrase || WELL_KNOWN.includes(entry.code),
      words.every((word) => names.includes(` ${word} `)),
      words.every((word) => all.includes(` ${word}`)),
      true,
    ];
    const isMinor = entry.deprecated || !entry.code.startsWith('EPSG');
    const isGlobal = WELL_KNOWN.includes(entry.base ?? '');
    const byDatum = entry.base === 'EPSG:4326' || !entry.base ? 0 : isGlobal ? 0.125 : 0.25;
    return 1 + ranks.indexOf(true) + (isMinor ? 1.5 : 0) + byDatum;
  }

  return allCrs()
    .map((entry) => ({ entry, rank: rankOf(entry) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank || a.entry.name.length - b.entry.name.length)
    .slice(0, Math.max(0, limit))
    .map(({ entry }) => infoOf(entry));
}

function infoOf({ code, name, area, bounds }: CrsEntry): CrsInfo {
  return { code, name, area, bounds };
}

function searchable(text: string): string {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return plain.replace(/[^\p{L}\p{N}+]+/gu, ' ').trim();
}
