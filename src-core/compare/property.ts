// The differences between two versions of one property, apart from its name and its members.
import { DiagnosticList } from '../model/diagnostic-list';
import { occurrencesOf, rulesOf, type Rules } from '../constraints/effective';
import type { Code, GeometrySpec, Scalar } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import { isNumeric } from '../model/value-types';
import { formatCount } from '../util/text';
import { compareValues } from '../values/convert';
import type { Risk } from './comparison';
import { crsOf, holdsKind, riskOfRetyping } from './value-type';

export interface PropertyChange {
  kind: string;
  /** Continues the sentence after the property's name. */
  says: string;
  risk: Risk;
}

type Version = ResolvedProperty & { rules: Rules };
type Note = (kind: string, says: string, risk?: Risk) => void;

const LISTED_CODES = 8;

const checkIf = (isTighter: boolean): Risk => (isTighter ? 'needs-check' : 'safe');

export function changesOf(older: ResolvedProperty, newer: ResolvedProperty): PropertyChange[] {
  const [from, to] = [older, newer].map((property) => ({
    ...property,
    rules: rulesOf(property, new DiagnosticList('')),
  })) as [Version, Version];
  const changes: PropertyChange[] = [];
  const note: Note = (kind, says, risk = 'safe') => void changes.push({ kind, says, risk });

  if (spelled(from) !== spelled(to)) {
    const risk = riskOfRetyping({ ...from.rules, type: from.type }, { ...to.rules, type: to.type });
    const loss = risk === 'destructive' ? ', which cannot hold its values' : '';
    const kind = from.type === to.type ? 'size-changed' : 'type-changed';
    note(kind, `changes from ${spelled(from)} to ${spelled(to)}${loss}`, risk);
  }
  if (from.type === 'geometry' && to.type === 'geometry') {
    compareShapes(from.geometry ?? { type: 'Geometry' }, to.geometry ?? { type: 'Geometry' }, note);
  }
  comparePresence(from, to, note);
  compareRules(from, to, note);
  compareCodes(from.rules.codes, to.rules.codes, note);
  compareMeaning(from, to, note);
  return changes;
}

function spelled({ type, rules: { length, precision, scale } }: Version): string {
  const size = length ?? (scale === undefined ? undefined : `${precision ?? 'any'}, ${scale}`);
  return size === undefined ? type : `${type}(${size})`;
}

function compareShapes(from: GeometrySpec, to: GeometrySpec, note: Note): void {
  if (from.type !== to.type) {
    const risk = checkIf(!holdsKind(from.type, to.type));
    note('geometry-type-changed', `changes from ${from.type} to ${to.type}`, risk);
  }
  if (crsOf(from) !== crsOf(to)) {
    const nameOf = ({ crs }: GeometrySpec): string => crs ?? 'a CRS without a code';
    let says = `is transformed from ${nameOf(from)} to ${nameOf(to)}`;
    if (!crsOf(from)) says = `is declared to be in ${nameOf(to)}; its coordinates stay`;
    if (!crsOf(to)) says = `is no longer known to be in ${nameOf(from)}`;
    note('crs-changed', says);
  }
  for (const [axis, what] of [['z', 'heights'] as const, ['m', 'measures'] as const]) {
    if (from[axis] && !to[axis]) note('axis-dropped', `loses its ${what}`, 'destructive');
    if (!from[axis] && to[axis]) note('axis-added', `gets ${what}, which start at 0`);
  }
  if (Boolean(from.valid) !== Boolean(to.valid)) {
    note('validity-changed', `${to.valid ? 'must' : 'need not'} be valid`, checkIf(!from.valid));
  }
}

function comparePresence(from: Version, to: Version, note: Note): void {
  if (from.required !== to.required) {
    const isFilled = to.required && to.rules.default !== undefined;
    const says = to.required ? 'becomes required' : 'becomes optional';
    const filling = isFilled ? '; where it is absent it gets its default' : '';
    note('required-changed', says + filling, checkIf(to.required && !isFilled));
  }
  const [before, after] = [occurrencesOf(from), occurrencesOf(to)];
  const needsMore = after.fewest > Math.max(before.fewest, 1);
  if (before.most !== after.most || needsMore || before.fewest > Math.max(after.fewest, 1)) {
    const most = after.most === Infinity ? 'any number of' : formatCount(after.most);
    const says = to.list ? `holds ${after.fewest} to ${most} values` : 'holds a single value';
    note('occurrences-changed', says, checkIf(needsMore || after.most < before.most));
  }
  if (Boolean(from.generated) !== Boolean(to.generated)) {
    note('generated-changed', `is ${to.generated ? 'now' : 'no longer'} made by the database`);
  }
  if (from.rules.default?.toString() !== to.rules.default?.toString()) {
    const initial = to.rules.default;
    const says = initial === undefined ? 'loses its default' : `defaults to ${shown(initial)}`;
    note('default-changed', says);
  }
}

function compareRules(from: Version, to: Version, note: Note): void {
  const areComparable = from.type === to.type || (isNumeric(from.type) && isNumeric(to.type));
  const type = isNumeric(to.type) ? 'decimal' : to.type;
  for (const [key, word, direction] of [
    ['min', 'lowest', 1],
    ['max', 'highest', -1],
  ] as const) {
    const [before, after] = [from.rules[key], to.rules[key]];
    if (after === undefined) {
      if (before !== undefined) note('range-changed', `has no ${word} value any more`);
      continue;
    }
    const tightening =
      before === undefined || !areComparable ? 1 : compareValues(after, before, type) * direction;
    if (tightening === 0) continue;
    note('range-changed', `has ${after} as its ${word} value`, checkIf(tightening > 0));
  }
  const { pattern } = to.rules;
  if (from.rules.pattern !== pattern) {
    const says = pattern ? `must match ${pattern}` : 'loses its pattern';
    note('pattern-changed', says, checkIf(Boolean(pattern)));
  }
}

function compareCodes(from: Code[] | undefined, to: Code[] | undefined, note: Note): void {
  if (!to) return from && note('code-list-dropped', 'is no longer limited to a code list');
  if (!from) return note('code-list-added', `is limited to ${listed(to)}`, 'needs-check');

  const [before, after] = [from, to].map(
    (codes) => new Map(codes.map((code) => [String(code.value), code])),
  ) as [Map<string, Code>, Map<string, Code>];
  const removed = from.filter(({ value }) => !after.has(String(value)));
  const added = to.filter(({ value }) => !before.has(String(value)));
  const relabelled = to.filter(({ value, label, description }) => {
    const older = before.get(String(value));
    return older && (older.label !== label || older.description !== description);
  });
  if (removed.length) note('codes-removed', `no longer allows ${listed(removed)}`, 'needs-check');
  if (added.length) note('codes-added', `also allows ${listed(added)}`);
  if (relabelled.length) note('codes-relabelled', `has new wording for ${listed(relabelled)}`);
}

function compareMeaning(from: Version, to: Version, note: Note): void {
  if (from.unit !== to.unit) {
    const says = to.unit ? `is in ${to.unit}; its values are not converted` : 'loses its unit';
    note('unit-changed', says, checkIf(Boolean(from.unit && to.unit)));
  }
  if (from.title !== to.title || from.description !== to.description) {
    note('described', 'has another title or description');
  }
}

function listed(codes: Code[]): string {
  const first = codes.slice(0, LISTED_CODES).map(({ value }) => shown(value));
  const more = codes.length - first.length;
  return first.join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
}

function shown(value: Scalar): string {
  return typeof value === 'string' ? `"${value}"` : String(value);
}
