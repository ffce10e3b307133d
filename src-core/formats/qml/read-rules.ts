// The renderers and labelings of QGIS as one flat list of rules.
import { joinFilters, type Comparison, type Filter, type Operand } from '../../values/cql/tree';
import { parseDigits } from '../../values/digits';
import type { ImportNotes } from '../../importing/notes';
import { withoutRivals } from '../../targets/style/exclusive';
import { orLeftOut, Unreadable } from '../../targets/style/unreadable';
import { childNamed, childrenNamed, type XmlNode } from '../../xml/read';
import { readQgisFilter, readQgisOperand } from './read-expression';
import { Settings } from './read-values';

export interface Selection {
  /** The element that names the symbol or holds the label. */
  node: XmlNode;
  filter: Filter;
  else?: boolean;
  minScale?: number;
  maxScale?: number;
}

export const EVERYTHING: Filter = { kind: 'constant', value: true };
const SWITCHED_OFF = 'What is switched off in QGIS draws nothing here.';

/** A class that is switched off stays, without its symbol, so that it keeps its features. */
export function isSwitchedOff(node: XmlNode, notes: ImportNotes): boolean {
  const settings = new Settings(node, notes);
  const isOff = ['render', 'checkstate', 'active'].some((key) => settings.isOff(key));
  if (isOff) notes.note(node, SWITCHED_OFF);
  return isOff;
}

/** `attr` holds the name of a field or an expression, and does not say which. */
export function subjectOf(attr: string): Operand {
  const isExpression = /^[$@]|^CASE\s| - /i.test(attr);
  if (!isExpression && !/["'(*/+|]/.test(attr) && attr) return { kind: 'property', name: attr };
  try {
    return readQgisOperand(attr);
  } catch (error) {
    if (
      error instanceof Unreadable &&
      !isExpression &&
      /^[^"']+$/.test(attr) &&
      !/\w\(|\|/.test(attr)
    )
      return { kind: 'property', name: attr };
    throw error;
  }
}

export function categoriesOf(renderer: XmlNode, subject: Operand): Selection[] {
  return childrenNamed(childNamed(renderer, 'categories'), 'category').map((node) => {
    const holders = node.children.length > 0 ? node.children : [node];
    const list = holders.flatMap(({ attributes }): Operand | [] => {
      const [value, type] = [attributes.get('value'), attributes.get('type')];
      if (!value || type === 'NULL' || (value === 'NULL' && !type)) return [];
      const isNumber = type !== 'string' && parseDigits(value) === value;
      return { kind: 'literal', type: isNumber ? 'number' : 'text', value };
    });
    // The category without a value takes all other values.
    if (list.length === 0) return { node, filter: EVERYTHING, else: true };
    if (list.length > 1) return { node, filter: { kind: 'in', value: subject, list } };
    return { node, filter: { kind: 'compare', operator: '=', left: subject, right: list[0]! } };
  });
}

/** Both ends belong to a range, and the first range that holds a value takes it. */
export function rangesOf(renderer: XmlNode, subject: Operand, notes: ImportNotes): Selection[] {
  const taken = new Set<string>();
  return childrenNamed(childNamed(renderer, 'ranges'), 'range').flatMap((node) => {
    const [lower, upper] = ['lower', 'upper'].map((key) =>
      parseDigits(String(Number(node.attributes.get(key) || NaN))),
    );
    if (lower === undefined || upper === undefined) {
      notes.lost(node, 'The class is left out, because its limits are not numbers.');
      return [];
    }
    const limit = (operator: Comparison, value: string): Filter => ({
      kind: 'compare',
      operator,
      left: subject,
      right: { kind: 'literal', type: 'number', value },
    });
    const filter = joinFilters('and', [
      limit(taken.has(lower) ? '>' : '>=', lower),
      limit(taken.has(upper) ? '<' : '<=', upper),
    ]);
    taken.add(lower).add(upper);
    return { node, filter };
  });
}

/** A nested rule gets the filters and scales of those around it. Groups are in the list too. */
export function nestedRulesOf(
  parent: XmlNode | undefined,
  notes: ImportNotes,
  outer?: Selection,
): Selection[] {
  const siblings = childrenNamed(parent, 'rule').flatMap(
    (node) => orLeftOut(notes, node, 'The rule', () => ownSelection(node, notes)) ?? [],
  );
  const isFlat =
    !outer &&
    siblings.every(({ node }) => !childNamed(node, 'rule') && !childNamed(node, 'settings'));
  if (isFlat) return siblings;
  const rivals = siblings.filter((one) => !one.else);
  const spelled = siblings.flatMap((own) =>
    own.else ? withoutRivals({ ...own, else: undefined }, rivals) : own,
  );
  return spelled.flatMap((own) => {
    const selection = within(outer, own);
    notes.step(own.node);
    return isSwitchedOff(own.node, notes)
      ? selection
      : [selection, ...nestedRulesOf(own.node, notes, selection)];
  });
}

export function within(outer: Omit<Selection, 'node'> | undefined, inner: Selection): Selection {
  if (!outer) return inner;
  const maxScale = Math.min(outer.maxScale ?? Infinity, inner.maxScale ?? Infinity);
  return {
    ...inner,
    filter: joinFilters('and', [outer.filter, inner.filter]),
    minScale: Math.max(outer.minScale ?? 0, inner.minScale ?? 0) || undefined,
    maxScale: maxScale < Infinity ? maxScale : undefined,
  };
}

export function scalesOf(
  settings: Settings,
  minKey: string,
  maxKey: string,
): Omit<Selection, 'node'> {
  const scale = (key: string): number | undefined =>
    Math.max(0, settings.number(key) ?? 0) || undefined;
  return { filter: EVERYTHING, minScale: scale(minKey), maxScale: scale(maxKey) };
}

function ownSelection(node: XmlNode, notes: ImportNotes): Selection {
  const settings = new Settings(node, notes);
  const text = settings.text('filter')?.trim() ?? '';
  const scales = scalesOf(settings, 'scalemindenom', 'scalemaxdenom');
  if (text.toUpperCase() === 'ELSE') return { ...scales, node, else: true };
  return { ...scales, node, filter: readQgisFilter(text) };
}
