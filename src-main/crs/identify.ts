// Finds the code of a WKT definition. Names only propose candidates: the mathematics must agree.
import type { Guess } from '../../src-core/data/store';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import {
  compoundOf,
  crsByEsriName,
  crsOfKind,
  esriNameOf,
  esriWktOf,
  findCrs,
  normalizeCrs,
  projectedFrom,
  withHeights,
  type CrsEntry,
} from './catalog';
import {
  differenceFrom,
  ellipsoidOf,
  hasSameEllipsoid,
  hasSameParameters,
  hasSamePlaces,
  keyOf,
} from './same-system';
import type { Crs } from './transform';
import { authorityOf, findNode, GEOGRAPHIC, horizontalPartOf, parseWkt, type WktNode } from './wkt';

export interface CrsFinding {
  /** Empty when the CRS is unknown. */
  crs: Crs;
  guess: Guess;
  /** The name of a vertical system that has no code, and is left out. */
  unknownHeights?: string;
}

const DATUM_NAME = /(?:DATUM|ENSEMBLE)\s*[[(]\s*"([^"]*)"/i;
const VERTICAL_START = /\bVERT(?:CS|_CS|CRS|ICALCRS)\s*[[(]/i;
/** Each comparison by PROJ takes some milliseconds, and a datum can have a thousand projections. */
const MOST_COMPARED = 12;

export function chosenCrs(spelling: string): CrsFinding {
  return found(findCrs(normalizeCrs(spelling))!, 'You chose it.');
}

export function unknownCrs(evidence: string): CrsFinding {
  return { crs: {}, guess: { option: 'crs', label: 'Coordinate system', evidence, sure: false } };
}

/** The system with this code, for the reason given. Nothing when the code is unknown. */
export function assumedCrs(spelling: string, evidence: string): CrsFinding | undefined {
  const entry = findCrs(spelling);
  return entry && found(entry, evidence);
}

export function crsWarnings({ crs, guess, unknownHeights }: CrsFinding): Diagnostic[] {
  if (unknownHeights !== undefined) {
    const message =
      `The heights are in "${unknownHeights}", which matches no known code, so they are taken as ` +
      `they are. Choose a system with heights if you know it, as in ${crs.crs}+5703.`;
    return [{ code: 'crs-heights-unknown', severity: 'warning', message, path: '' }];
  }
  const code = crs.wkt ? 'crs-without-code' : 'crs-unknown';
  const message = `${guess.evidence} Choose the coordinate system if you know it.`;
  return guess.sure ? [] : [{ code, severity: 'warning', message, path: '' }];
}

function found({ code, name }: CrsEntry, evidence: string): CrsFinding {
  const guess = { ...unknownCrs(evidence).guess, value: code, valueLabel: name, sure: true };
  return { crs: { crs: code }, guess };
}

/** `origin` names where the text is from, such as "roads.prj". */
export function identifyCrs(text: string, origin: string): CrsFinding {
  const spelled = findCrs(text);
  if (spelled) return found(spelled, `${origin} gives the code ${spelled.code}.`);

  const root = parseWkt(text);
  if (!root) return unknownCrs(`${origin} does not hold a coordinate system in WKT.`);
  const stated = findCrs(authorityOf(root) ?? '');
  if (stated?.kind === 'geocentric')
    return found(stated, `${origin} gives the code ${stated.code}.`);
  const node = horizontalPartOf(root);
  if (!node || !(ellipsoidOf(node)[0] > 1000)) {
    return unknownCrs(`${origin} describes coordinates that are not tied to the earth.`);
  }

  const name = node.values[0] ?? '';
  const claimed = findCrs(authorityOf(node) ?? '');
  const flat = matchOf(node, claimed);
  const heights = parseWkt(text.slice(VERTICAL_START.exec(text)?.index ?? text.length));
  if (flat) {
    const entry = withHeightsOf(flat, node, heights);
    const match = entry ?? flat;
    const evidence =
      match === claimed || match === stated
        ? `${origin} gives the code ${match.code}.`
        : `"${name}" in ${origin} has the parameters of ${match.code}.`;
    return { ...found(match, evidence), ...(!entry && { unknownHeights: heights?.values[0] }) };
  }

  const cause = claimed
    ? `${origin} gives the code ${claimed.code}, but has other parameters.`
    : `"${name}" in ${origin} matches no known code.`;
  const { guess } = unknownCrs(`${cause} Its own definition is kept.`);
  return { crs: { wkt: heights ? text.trim() : node.text }, guess: { ...guess, valueLabel: name } };
}

/** From the cheapest test to the dearest, so that the usual .prj needs no search and no PROJ. */
function matchOf(node: WktNode, claimed: CrsEntry | undefined): CrsEntry | undefined {
  const name = node.values[0] ?? '';
  // In what older programs write, only the name tells Web Mercator from the true Mercator.
  if (/^WGS.?(?:19)?84.{1,3}Pseudo.Mercator$/i.test(name)) return findCrs('3857');
  const kind = GEOGRAPHIC.test(node.keyword) ? 'geographic' : 'projected';
  const canMatch = (entry: CrsEntry): boolean =>
    entry.kind === kind && hasSameEllipsoid(node, entry);
  const isSame = (entry: CrsEntry): boolean => hasSameParameters(node, entry) && canMatch(entry);
  if (claimed && canMatch(claimed) && (isSame(claimed) || hasSamePlaces(node, claimed) !== false)) {
    return claimed;
  }

  const datum = datumOf(node.text);
  const named = likeliestFirst(crsByEsriName(name), name).find(
    (entry) => !entry.deprecated && datumOf(esriWktOf(entry)) === datum && isSame(entry),
  );
  if (named) return named;

  const candidates = likeliestFirst(candidatesFor(node), name);
  const differenceOf = differenceFrom(node);
  const [first] = candidates;
  // A system of this very name comes before one that is merely worded alike.
  if (first && isNamed(first, keyOf(name)) && canMatch(first)) {
    if (isSame(first) || hasSamePlaces(node, first)) return first;
  }
  return (
    candidates.find(isSame) ??
    candidates
      .filter(canMatch)
      .map((entry) => ({ entry, difference: differenceOf(entry) }))
      // A projection of the user's own is told by its numbers, without starting PROJ.
      .filter(({ difference }) => difference <= 1)
      .sort((a, b) => a.difference - b.difference)
      .slice(0, MOST_COMPARED)
      .find(({ entry }) => hasSamePlaces(node, entry))?.entry
  );
}

/** The systems of the same kind on the same datum. */
function candidatesFor(node: WktNode): CrsEntry[] {
  const geographic = findNode(node, GEOGRAPHIC) ?? node;
  const datum = datumOf(node.text);
  const baseName = keyOf(geographic.values[0]);
  const systems = crsOfKind('geographic');
  let bases = systems.filter(({ definition }) => datumOf(definition) === datum);
  if (bases.length === 0) {
    const stated = findCrs(authorityOf(geographic) ?? '');
    bases = systems.filter(
      (entry) => entry === stated || isNamed(entry, baseName) || isNamed(entry, datum),
    );
  }
  if (bases.length === 0 && datum !== '') {
    bases = systems.filter(({ datumNames }) => datumNames?.some((name) => keyOf(name) === datum));
  }
  return node === geographic ? bases : bases.flatMap(projectedFrom);
}

function likeliestFirst(entries: CrsEntry[], name: string): CrsEntry[] {
  const key = keyOf(name);
  const rankOf = (entry: CrsEntry): number =>
    (entry.dimension === 3 && entry.kind === 'geographic' ? 8 : 0) +
    (entry.deprecated ? 4 : 0) +
    (isNamed(entry, key) ? 0 : 2) +
    (/^EPSG/.test(entry.code) ? 0 : 1);
  return entries
    .map((entry) => ({ entry, rank: rankOf(entry) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

/** Nothing when the definition has heights that match no code. */
function withHeightsOf(flat: CrsEntry, node: WktNode, heights?: WktNode): CrsEntry | undefined {
  if (flat.dimension === 3) return flat;
  const aboveEllipsoid = (): CrsEntry | undefined => withHeights(flat).find((one) => !one.vertical);
  if (!heights) return (findNode(node, /^LINUNIT$/) && aboveEllipsoid()) ?? flat;

  const scale = heightScaleOf(heights);
  if (findNode(heights, /^SPHEROID$/)) return scale === 1 ? aboveEllipsoid() : undefined;
  const [code, name, datum] = [
    authorityOf(heights),
    keyOf(heights.values[0]),
    datumOf(heights.text),
  ];
  const vertical = likeliestFirst(crsOfKind('vertical'), name).find(
    (entry) =>
      (entry.code === code || isNamed(entry, name) || datumOf(entry.definition) === datum) &&
      Math.abs(heightScaleOf(parseWkt(entry.definition)!) - scale) < 1e-8,
  );
  return vertical && compoundOf(flat, vertical);
}

/** Metres upwards for each unit. NaN where the definition moves the zero level. */
function heightScaleOf(heights: WktNode): number {
  if (/"Vertical_Shift"\s*,\s*-?[0.]*[1-9]/i.test(heights.text)) return NaN;
  const isDepth = /"Direction"\s*,\s*-1|,\s*down\b/i.test(heights.text);
  return Number(findNode(heights, /^(?:LENGTH)?UNIT$/)?.values[1] ?? 1) * (isDepth ? -1 : 1);
}

function datumOf(wkt: string): string {
  return keyOf(DATUM_NAME.exec(wkt)?.[1]);
}

function isNamed(entry: CrsEntry, key: string): boolean {
  return key !== '' && (keyOf(entry.name) === key || keyOf(esriNameOf(entry)) === key);
}
