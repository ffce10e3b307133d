// Every known coordinate system, from an index that is made at build time. PROJ is not loaded here.
import { readFileSync } from 'node:fs';
import type { Bounds } from '../../src-core/geometry/bounds';
import type { CrsInfo } from '../../src-core/api/jobs';
import { InputError } from '../../src-core/util/input-error';
import { resourcePath } from '../system/resources';
import { numbersIn } from './spellings';

export interface CrsEntry extends Required<CrsInfo> {
  /** A compound system has the kind of its horizontal part. */
  kind: 'geographic' | 'projected' | 'geocentric' | 'vertical';
  dimension: 2 | 3;
  /** The register puts latitude or northing first. Absent where the order is not known. */
  isNorthFirst?: boolean;
  /** The code of the geographic system under a projected one. */
  base?: string;
  /** The code of a compound or 3D geographic system without its heights. */
  horizontal?: string;
  /** The code of a compound system's heights. */
  vertical?: string;
  deprecated: boolean;
  /** Other names of a geographic system's datum. */
  datumNames?: string[];
  /** Esri WKT, with "@" in place of the base's. Use `esriWktOf`. */
  definition: string;
  /** OGC's WKT 1, where Esri's would leave out the directions of the axes. Use `wktOf`. */
  ogcDefinition?: string;
}

/** A line of the index, as build/generate-crs-index.mjs writes it. */
interface IndexLine extends Omit<
  CrsEntry,
  'code' | 'area' | 'bounds' | 'dimension' | 'deprecated'
> {
  n: number;
  area: number;
  hasThreeAxes?: true;
  deprecated?: true;
}

interface Index {
  bytes: Buffer;
  areas: [name: string, bounds: Bounds][];
  /** Superseded Esri numbers. */
  aliases: Record<number, number>;
}

const FULL_CODE = /^(?:EPSG|ESRI):\d+(?:\+\d+)?$/;
const WELL_KNOWN = ['EPSG:4326', 'EPSG:3857', 'EPSG:4258', 'EPSG:4269'];
const FIRST_ESRI_NUMBER = 32_768;
const LINE_START = '\n{"n":';

let index: Index | undefined;
let all: CrsEntry[] | undefined;
const byNumber = new Map<number, CrsEntry | undefined>();

function loadIndex(): Index {
  if (index) return index;
  const bytes = readFileSync(resourcePath('dist/data/crs-index.json'));
  const header = bytes.toString('utf8', 1, bytes.indexOf(`,${LINE_START}`));
  return (index = { bytes, ...(JSON.parse(header) as Omit<Index, 'bytes'>) });
}

/** Parses only the lines that contain this text. */
function entriesWith(text: string, limit = Infinity): CrsEntry[] {
  const { bytes } = loadIndex();
  const entries: CrsEntry[] = [];
  for (let end = bytes.indexOf('\n'), at; entries.length < limit;) {
    if ((at = bytes.indexOf(text, end)) < 0) break;
    end = bytes.indexOf('\n', at + 1);
    const line = bytes.toString('utf8', bytes.lastIndexOf('\n', at), end);
    entries.push(entryOf(JSON.parse(line.replace(/,$/, '')) as IndexLine));
  }
  return entries;
}

function entryOf({ n: number, hasThreeAxes, deprecated, ...line }: IndexLine): CrsEntry {
  const known = byNumber.get(number);
  if (known) return known;
  const code = `${number < FIRST_ESRI_NUMBER ? 'EPSG' : 'ESRI'}:${number}`;
  const [area, bounds] = loadIndex().areas[line.area]!;
  const own = { code, name: line.name, area, bounds, deprecated: deprecated === true };
  const entry: CrsEntry = line.vertical
    ? { ...combined(partOf(line.horizontal!), partOf(line.vertical)), ...own }
    : { ...line, ...own, dimension: hasThreeAxes ? 3 : 2 };
  if (entry.deprecated) delete entry.isNorthFirst;
  byNumber.set(number, entry);
  return entry;
}

function numbered(number: number): CrsEntry | undefined {
  if (!byNumber.has(number)) {
    const current = loadIndex().aliases[number] ?? number;
    byNumber.set(number, entriesWith(`${LINE_START}${current},`, 1)[0]);
  }
  return byNumber.get(number);
}

/** The entry of a code that the index itself gives. */
function partOf(code: string): CrsEntry {
  return numbered(Number(code.slice(code.indexOf(':') + 1)))!;
}

function combined(horizontal: CrsEntry, vertical: CrsEntry): CrsEntry {
  return {
    ...horizontal,
    code: `${horizontal.code}+${vertical.code.slice('EPSG:'.length)}`,
    name: `${horizontal.name} + ${vertical.name}`,
    dimension: 3,
    horizontal: horizontal.code,
    vertical: vertical.code,
  };
}

/** Under the register's code for the pair, or else under one such as "EPSG:25832+5709". */
export function compoundOf(horizontal: CrsEntry, vertical: CrsEntry): CrsEntry {
  const listed = withHeights(horizontal).find((entry) => entry.vertical === vertical.code);
  return listed ?? combined(horizontal, vertical);
}

/** The compound and 3D systems that the register builds on this one. */
export function withHeights({ code }: CrsEntry): CrsEntry[] {
  return entriesWith(`"horizontal":"${code}"`).filter(({ deprecated }) => !deprecated);
}

export function crsOfKind(kind: 'geographic' | 'geocentric' | 'vertical'): CrsEntry[] {
  return entriesWith(`"kind":"${kind}"`);
}

export function projectedFrom({ code }: CrsEntry): CrsEntry[] {
  return entriesWith(`"base":"${code}"`);
}

/** The systems that have this name in Esri's WKT. */
export function crsByEsriName(name: string): CrsEntry[] {
  return entriesWith(JSON.stringify(`["${name}",`).slice(1, -1), 8).filter(
    (entry) => esriNameOf(entry) === name,
  );
}

/** Every system that a geometry can be in. */
export function allCrs(): readonly CrsEntry[] {
  return (all ??= entriesWith(LINE_START).filter(({ kind }) => kind !== 'vertical'));
}

/** Takes every spelling that `numbersIn` does, and superseded Esri numbers. */
export function findCrs(spelling: string): CrsEntry | undefined {
  const parts = numbersIn(spelling).map(numbered);
  const [first, second] = parts;
  if (!first || first.kind === 'vertical') return undefined;
  if (parts.length === 1) return first;
  return first.dimension === 2 && second?.kind === 'vertical'
    ? compoundOf(first, second)
    : undefined;
}

/** The code as projects spell it, such as "EPSG:28992". */
export function normalizeCrs(spelling: string): string {
  const entry = findCrs(spelling);
  if (entry) return entry.code;
  const [first] = numbersIn(spelling).map(numbered);
  throw new InputError(
    first?.kind === 'vertical'
      ? `"${spelling}" (${first.name}) has only heights. Put a horizontal system before it, as in ${combined(numbered(4326)!, first).code}.`
      : `"${spelling}" is not a known coordinate system. Give an EPSG or Esri code, such as EPSG:4326.`,
  );
}

/** As a .prj holds it. */
export function esriWktOf({ definition, base, horizontal, vertical }: CrsEntry): string {
  if (vertical) return `${esriWktOf(partOf(horizontal!))},${partOf(vertical).definition}`;
  return base ? definition.replace('@', () => partOf(base).definition) : definition;
}

/** One WKT 1 definition, with the directions of unusual axes. */
export function wktOf(entry: CrsEntry): string {
  const { name, horizontal, vertical } = entry;
  if (!vertical) return entry.ogcDefinition || esriWktOf(entry);
  return `COMPD_CS["${name}",${wktOf(partOf(horizontal!))},${wktOf(partOf(vertical))}]`;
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
    const byAxes = entry.dimension === 3 ? 0.4 : 0;
    const isGlobal = WELL_KNOWN.includes(entry.base ?? '');
    const byDatum = entry.base === 'EPSG:4326' || !entry.base ? 0 : isGlobal ? 0.125 : 0.25;
    return 1 + ranks.indexOf(true) + (isMinor ? 1.5 : 0) + byDatum + byAxes;
  }

  // A pair of codes that the register does not list is found too.
  return [...new Set([...(exact ? [exact] : []), ...allCrs()])]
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
