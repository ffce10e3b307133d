// The differences between two versions of one property, apart from its name and its members.
import { DiagnosticList } from '../model/diagnostic-list';
import { checkIf, type Note, type Version } from '../constraints/constraint';
import { CONSTRAINTS } from '../constraints/table';
import { occurrencesOf, rulesOf } from '../constraints/effective';
import type { GeometrySpec } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import type { Risk } from './comparison';
import { crsOf, holdsKind, riskOfRetyping } from './value-type';

export interface PropertyChange {
  kind: string;
  /** Continues the sentence after the property's name. */
  says: string;
  risk: Risk;
}

export function changesOf(older: ResolvedProperty, newer: ResolvedProperty): PropertyChange[] {
  const [from, to] = [older, newer].map((property) => ({
    ...property,
    ...occurrencesOf(property),
    rules: rulesOf(property, new DiagnosticList('')),
  })) as [Version, Version];
  const changes: PropertyChange[] = [];
  const note: Note = (kind, says, risk = 'safe') => void changes.push({ kind, says, risk });

  if (typeWithSize(from) !== typeWithSize(to)) {
    const risk = riskOfRetyping({ ...from.rules, type: from.type }, { ...to.rules, type: to.type });
    const loss = risk === 'destructive' ? ', which cannot hold its values' : '';
    const kind = from.type === to.type ? 'size-changed' : 'type-changed';
    note(kind, `changes from ${typeWithSize(from)} to ${typeWithSize(to)}${loss}`, risk);
  }
  if (from.type === 'geometry' && to.type === 'geometry') {
    compareShapes(from.geometry ?? { type: 'Geometry' }, to.geometry ?? { type: 'Geometry' }, note);
  }
  for (const constraint of new Set(Object.values(CONSTRAINTS)))
    constraint.compare?.(from, to, note);
  if (from.title !== to.title || from.description !== to.description) {
    note('described', 'has another title or description');
  }
  return changes;
}

function typeWithSize({ type, rules: { length, precision, scale } }: Version): string {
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
