// https://developers.arcgis.com/rest/services-reference/enterprise/renderer-objects/
// https://developers.arcgis.com/rest/services-reference/enterprise/labeling-objects/
import type { ImportNotes } from '../../importing/notes';
import type { Scalar } from '../../model/project';
import type { Rule, Style } from '../../model/style';
import type { Symbolizer } from '../../model/symbolizer';
import { styleOfPasses } from '../../targets/style/design';
import { quoteName, quoteValue, tryParseFilter } from '../../values/cql';
import { templateOf, type TemplatePart } from '../../values/format/template';
import type { Json } from '../geojson/read/json';
import { memberOf, numberIn, objectsIn, scalarOf, textIn } from './members';
import { labelOf, symbolizersOf, type Lose } from './read-symbol';
import { FIELD_TYPES, isoOfEpoch, named, type EsriField, type EsriTable } from './workspace';

/** One term of a label, in the syntax of the REST API or in Arcade, with what joins it to the next. */
const LABEL_TERM =
  /\s*(?:\[([^\]]+)\]|\$feature(?:\.([\p{L}\p{N}_]+)|\[["']([^"']+)["']\])|"([^"\\]*)"|'([^'\\]*)'|(NEWLINE|TextFormatting\.NewLine))\s*(?:CONCAT\b|[+&]|;?\s*$)/giuy;

export function styleOf(layer: Json, table: EsriTable, notes: ImportNotes): Style | undefined {
  const lose: Lose = (what) =>
    notes.lost(table.place, `the style of ${table.name} has a part that is not read: ${what}.`);
  const renderer = memberOf(layer, 'drawingInfo', 'renderer');
  const opacity = 1 - (numberIn(layer, 'drawingInfo', 'transparency') ?? 0) / 100;
  const drawn = renderer ? rulesOf(renderer, table.fields, opacity, lose) : {};
  const labels = objectsIn(layer, 'drawingInfo', 'labelingInfo').flatMap((label) =>
    labelRulesOf(label, table.fields, lose),
  );
  // Labels are a pass of their own, so that they do not keep a feature from the "else" rule.
  const passes = [drawn.rules ?? [], labels]
    .filter(({ length }) => length > 0)
    .map((rules) => ({ rules: rules.map((rule) => withinScales(rule, layer)) }));
  if (passes.length === 0) return undefined;
  return { ...styleOfPasses(passes), classification: drawn.classification };
}

function rulesOf(renderer: Json, fields: EsriField[], opacity: number, lose: Lose): Style {
  const ruleOf = (owner: Json, filter?: string): Rule => ({
    title: textIn(owner, 'label'),
    description: textIn(owner, 'description'),
    filter,
    symbolizers: symbolizersOf(memberOf(owner, 'symbol'), opacity, lose),
  });
  for (const variable of objectsIn(renderer, 'visualVariables'))
    lose(`the visual variable ${textIn(variable, 'type')}`);
  if (textIn(renderer, 'rotationExpression')) lose('the rotation by a field');
  if (memberOf(renderer, 'backgroundFillSymbol')) lose('the fill behind the markers');
  const type = textIn(renderer, 'type');
  if (type === 'simple') return { rules: [ruleOf(renderer)] };

  const names = ['field', 'field1', 'field2', 'field3'].flatMap(
    (key) => textIn(renderer, key) ?? [],
  );
  const subjects = names.flatMap((name) => named(fields, name) ?? []);
  const [first] = subjects;
  const normalization = textIn(renderer, 'normalizationType');
  const divisor = named(fields, textIn(renderer, 'normalizationField'));
  let fault: string | undefined;
  if (type !== 'uniqueValue' && type !== 'classBreaks') fault = `the renderer of type ${type}`;
  else if (!first || subjects.length < names.length)
    fault = 'the renderer, which goes by an expression or a missing field';
  else if (normalization && normalization !== 'esriNormalizeNone' && !divisor)
    fault = `the renderer, which uses ${normalization}`;
  if (fault) {
    lose(fault);
    return {};
  }

  const rules =
    type === 'uniqueValue'
      ? objectsIn(renderer, 'uniqueValueInfos').map((info) =>
          ruleOf(info, equalsOf(info, subjects, textIn(renderer, 'fieldDelimiter') ?? ',')),
        )
      : rangesOf(
          renderer,
          [first!, divisor].flatMap((one) => (one ? quoteName(one.name) : [])),
        ).map(([info, filter]) => ruleOf(info, filter));
  const others = symbolizersOf(memberOf(renderer, 'defaultSymbol'), opacity, lose);
  if (others.length > 0)
    rules.push({ title: textIn(renderer, 'defaultLabel'), else: true, symbolizers: others });
  if (subjects.length > 1 || divisor) return { rules };
  const kind = type === 'uniqueValue' ? 'categories' : 'classes';
  return { rules, classification: { kind, property: first!.name } };
}

function equalsOf(info: Json, fields: EsriField[], delimiter: string): string {
  const joined = scalarOf(memberOf(info, 'value'));
  const values = fields.length > 1 ? String(joined).split(delimiter) : [joined];
  const tests = fields.map(({ name, type }, index) => {
    const value = values[index];
    if (value === undefined || /^<null>$/i.test(String(value))) return `${quoteName(name)} IS NULL`;
    const valueType = FIELD_TYPES.get(type);
    let literal: Scalar = String(value);
    if (valueType === 'datetime') literal = isoOfEpoch(Number(value)) ?? literal;
    if (valueType === 'uuid') literal = literal.replace(/[{}]/g, '').toLowerCase();
    return `${quoteName(name)} = ${quoteValue(literal, valueType)}`;
  });
  return tests.join(' AND ');
}

/** A class holds its upper bound. Only the first also holds its lower one. */
function rangesOf(renderer: Json, quotient: string[]): [info: Json, filter: string][] {
  const subject = quotient.join(' / ');
  let previous = numberIn(renderer, 'minValue');
  return objectsIn(renderer, 'classBreakInfos').map((info, index) => {
    const low = numberIn(info, 'classMinValue') ?? previous;
    const high = numberIn(info, 'classMaxValue');
    const operator = index > 0 && low === previous ? '>' : '>=';
    const tests = [
      low !== undefined && `${subject} ${operator} ${quoteValue(low)}`,
      high !== undefined && `${subject} <= ${quoteValue(high)}`,
    ];
    previous = high;
    return [info, tests.filter(Boolean).join(' AND ') || 'INCLUDE'];
  });
}

function labelRulesOf(label: Json, fields: EsriField[], lose: Lose): Rule[] {
  const template = textIn(label, 'labelExpressionInfo', 'value');
  const expression =
    textIn(label, 'labelExpressionInfo', 'expression') ??
    template?.replace(/\{([^}]+)\}|([^{]+)/g, (_, name, text) =>
      name ? `[${name}]+` : `"${text}"+`,
    ) ??
    textIn(label, 'labelExpression') ??
    '';
  const text = templateFrom(expression.replace(/^\s*return\s/, ''), fields);
  const filter = textIn(label, 'where');
  const isReadable = filter === undefined || tryParseFilter(filter) !== undefined;
  if (!text || !isReadable) {
    lose(text ? `the label where ${filter}` : `the label ${JSON.stringify(expression)}`);
    return [];
  }
  const symbolizer = { ...labelOf(memberOf(label, 'symbol'), text), ...placementOf(label) };
  return [withinScales({ filter, symbolizers: [symbolizer] }, label)];
}

/** Nothing where the expression does more than join fields and texts. */
function templateFrom(expression: string, fields: EsriField[]): string | undefined {
  const parts: TemplatePart[] = [];
  let length = 0;
  for (const [whole, rest, dotted, indexed, double, single] of expression.matchAll(LABEL_TERM)) {
    const name = rest ?? dotted ?? indexed;
    const field = named(fields, name);
    if (name !== undefined && !field) return undefined;
    parts.push(field ? { name: field.name } : (double ?? single ?? '\n'));
    length += whole.length;
  }
  return length === expression.length ? templateOf(parts) : undefined;
}

function placementOf(label: Json): Partial<Symbolizer> {
  const placement = textIn(label, 'labelPlacement') ?? '';
  if (placement.includes('LinePlacement')) return { placement: 'line' };
  const anchorOf = (low: string, high: string): number | undefined =>
    placement.includes(low) ? 0 : placement.includes(high) ? 1 : undefined;
  return { anchorX: anchorOf('Right', 'Left'), anchorY: anchorOf('Above', 'Below') };
}

/** ArcGIS calls the scale with the largest denominator its minimum, and gives 0 for no limit. */
function withinScales(rule: Rule, owner: Json): Rule {
  const nearest = Math.max(rule.minScale ?? 0, numberIn(owner, 'maxScale') ?? 0);
  const farthest = Math.min(rule.maxScale ?? Infinity, numberIn(owner, 'minScale') || Infinity);
  const maxScale = farthest < Infinity ? farthest : undefined;
  return { ...rule, minScale: nearest || undefined, maxScale };
}
