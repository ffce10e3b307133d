import { designValue } from '../../constraints/check-value';
import { compareValues } from '../../values/convert';
import type { Diagnostic } from '../../model/diagnostic';
import type { Project, Property } from '../../model/project';
import { resolvePropertyTypes, type ResolvedProperty } from '../../model/resolve';
import { error, fix } from './finding';

type Widens = (own: ResolvedProperty, shared: ResolvedProperty) => boolean;

const above = (own?: number, shared?: number): boolean => (own ?? 0) > (shared ?? Infinity);
const mostOf = ({ maxOccurs }: ResolvedProperty): number | undefined =>
  maxOccurs === 'unbounded' ? Infinity : maxOccurs;

const beyond =
  (key: 'min' | 'max', direction: number): Widens =>
  (own, shared) => {
    const [a, b] = [designValue(own[key], shared.type), designValue(shared[key], shared.type)];
    return a !== null && b !== null && compareValues(a, b, shared.type) * direction > 0;
  };

/** For each key that a property writes itself: whether it allows more than its shared type. */
const WIDENS: [keyof Property, Widens][] = [
  ['required', (own, shared) => shared.required && !own.required],
  ['unique', (own, shared) => shared.unique === true && !own.unique],
  ['length', (own, shared) => above(own.length, shared.length)],
  ['precision', (own, shared) => above(own.precision, shared.precision)],
  ['scale', (own, shared) => above(own.scale, shared.scale)],
  ['min', beyond('min', -1)],
  ['max', beyond('max', 1)],
  ['minOccurs', (own, shared) => above(shared.minOccurs, own.minOccurs)],
  ['maxOccurs', (own, shared) => above(mostOf(own), mostOf(shared))],
  ['values', addsCodes],
  ['geometry', widensGeometry],
];

export function widenedTypes(project: Project, linked: ResolvedProperty[]): Diagnostic[] {
  const sharedTypes = new Map(resolvePropertyTypes(project).map((type) => [type.path, type]));
  const users = linked.filter(({ sharedPath }) => sharedPath !== undefined);
  return users.flatMap((own) => {
    const shared = sharedTypes.get(own.sharedPath!);
    if (!shared) return [];
    const report = (code: string, key: string, message: string): Diagnostic =>
      error(
        code,
        `${own.path}/${key}`,
        message,
        fix(`Use the ${key} of "${shared.name}"`, `${own.path}/${key}`),
      );
    if (own.type !== shared.type) {
      return report(
        'retypes-shared-type',
        'type',
        `"${own.name}" is ${own.type}, but its property type "${shared.name}" is ${shared.type}. Remove its type, or inline "${shared.name}".`,
      );
    }
    return WIDENS.filter(
      ([key, widens]) => own.declared[key] !== undefined && widens(own, shared),
    ).map(([key]) =>
      report(
        'widens-shared-type',
        key,
        `"${key}" of "${own.name}" allows more than its property type "${shared.name}" does. Narrow it, or inline "${shared.name}".`,
      ),
    );
  });
}

function addsCodes(own: ResolvedProperty, shared: ResolvedProperty): boolean {
  if (!shared.values?.length) return false;
  const allowed = new Set(shared.values.map(({ value }) => designValue(value, shared.type)));
  return own.values!.some(({ value }) => !allowed.has(designValue(value, shared.type)));
}

function widensGeometry(
  { geometry: own }: ResolvedProperty,
  { geometry: shared }: ResolvedProperty,
): boolean {
  if (!own || !shared) return false;
  const fitsShape = ['Geometry', own.type, `Multi${own.type}`].includes(shared.type);
  return !fitsShape || (shared.crs !== undefined && own.crs !== shared.crs);
}
