// Makes a feature type of a style that was read: the properties it mentions, typed by their use.
import type { FeatureType, GeometryType, Property, ValueType } from '../../model/project';
import type { Pass, Rule, Style } from '../../model/style';
import { namesInStyle } from '../../editing/style-names';
import { functionOf } from '../../values/cql/functions';
import { tryParseFilter } from '../../values/cql';
import { childrenOf, nodesOf, type FilterNode, type Literal } from '../../values/cql/tree';
import { freeName } from '../../util/text';
import { convertValue } from '../../values/convert';

/** The first that fits every use is taken. */
const GUESSES: ValueType[] = ['int32', 'int64', 'float64', 'boolean', 'date', 'datetime'];
const LOOKS: Partial<Record<ValueType, RegExp>> = {
  boolean: /^(?:true|false)$/,
  date: /^\d{4}-\d\d-\d\d$/,
  datetime: /^\d{4}-\d\d-\d\d/,
};
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

type Use = (type: ValueType) => boolean;

export function styleOfPasses([first, ...passes]: Pass[]): Style {
  return { ...first, ...(passes.length > 0 && { passes }) };
}

/** `geometry` is given where the file says what it draws. */
export function typeOfStyle(name: string, style: Style, geometry?: GeometryType): FeatureType {
  const rules = [style, ...(style.passes ?? [])].flatMap((pass) => pass.rules ?? []);
  const mentions = namesInStyle(style, '');
  const uses = new Map(mentions.map((mention): [string, Use[]] => [mention.name, []]));
  const geometries = new Set<string>();
  for (const mention of mentions) {
    if (mention.needs === 'geometry') geometries.add(mention.name);
    if (mention.needs === 'number') uses.get(mention.name)!.push(isReal);
  }
  for (const { filter = '' } of rules) {
    const parsed = tryParseFilter(filter);
    for (const node of parsed ? nodesOf(parsed) : []) {
      const found = usesIn(node);
      for (const child of childrenOf(node))
        if (child.kind === 'property') found.forEach((use) => uses.get(child.name)!.push(use));
    }
  }
  if (geometries.size === 0) geometries.add(freeName('geom', (one) => uses.has(one)));

  const shape = geometry ?? geometryOf(rules);
  const properties: Property[] = [...uses]
    .filter(([property]) => !geometries.has(property))
    .map(([property, tests]) => ({
      name: property,
      type: GUESSES.find((type) => tests.length > 0 && tests.every((fits) => fits(type))) ?? 'text',
    }));
  for (const property of geometries)
    properties.push({ name: property, type: 'geometry', geometry: { type: shape } });
  return { name, properties, style };
}

function isReal(type: ValueType): boolean {
  return type === 'float64';
}

/** What a node asks of the properties right below it. */
function usesIn(node: FilterNode): Use[] {
  const takes = node.kind === 'function' ? functionOf(node)?.takes : undefined;
  if (node.kind === 'like' || takes === 'text') return [() => false];
  if (node.kind === 'arithmetic' || takes === 'number') return [isReal];
  if (node.kind === 'function') return [];
  // A limit of 10 does not tell that the values are whole.
  const isOrdered =
    node.kind === 'between' || (node.kind === 'compare' && /^[<>]=?$/.test(node.operator));
  return childrenOf(node)
    .filter((child) => child.kind === 'literal')
    .map((literal) => (type) => fits(literal, type) && !(isOrdered && type.startsWith('int')));
}

function fits({ value }: Literal, type: ValueType): boolean {
  return (LOOKS[type] ?? NUMBER).test(value) && convertValue(value, type).ok;
}

/** The lowest symbolizer of a rule tells what it is for. A line may be the outline of a polygon. */
function geometryOf(rules: Rule[]): GeometryType {
  const kinds = new Set(
    rules.map(({ symbolizers }) => symbolizers.find(({ kind }) => kind !== 'label')?.kind),
  );
  const [hasFill, hasLine] = [kinds.has('fill'), kinds.has('line')];
  if (kinds.has('marker') || kinds.has('icon')) return hasFill || hasLine ? 'Geometry' : 'Point';
  if (hasFill) return 'MultiPolygon';
  return hasLine ? 'MultiLineString' : 'Geometry';
}
