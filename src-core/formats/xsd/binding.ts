// What the import of an XSD, the GML reader and the GML writer agree on.
import type { ResolvedProperty } from '../../model/resolve';
import type { XmlBinding, XmlPart } from '../../model/xml-binding';
import { gmlVersionOf } from './versions';

/** The id of the nested object that says, by property, why there is no value. */
export const NIL_REASON = 'nilReason';
/** Ends a step of a path whose element needs a gml:id. */
export const IDENTIFIED = '[@gml:id]';

/** Prefixes that mean the same in every binding, as does gml. */
export const STANDARD_NAMESPACES: Record<string, string> = {
  xsi: 'http://www.w3.org/2001/XMLSchema-instance',
  xlink: 'http://www.w3.org/1999/xlink',
  xml: 'http://www.w3.org/XML/1998/namespace',
  gmd: 'http://www.isotc211.org/2005/gmd',
  gco: 'http://www.isotc211.org/2005/gco',
};

export interface Route {
  /** The elements that lead to the value. None for an attribute or the text of the parent. */
  elements: { name: string; isIdentified: boolean }[];
  attribute?: string;
}

export function routeOf({ path = '.' }: XmlPart): Route {
  const steps = path.split('/').filter((step) => step !== '.');
  const attribute = steps.at(-1)?.startsWith('@') ? steps.pop()!.slice(1) : undefined;
  const elements = steps.map((step) => ({
    name: step.replace(IDENTIFIED, ''),
    isIdentified: step.endsWith(IDENTIFIED),
  }));
  return { elements, attribute };
}

export function mostOf({ maxOccurs = 1 }: Pick<XmlPart, 'maxOccurs'>): number {
  return maxOccurs === 'unbounded' ? Infinity : maxOccurs;
}

export function namespacesOf(binding: XmlBinding): Record<string, string> {
  return { ...STANDARD_NAMESPACES, ...binding.namespaces, gml: gmlVersionOf(binding).uri };
}

export function localName(qualified: string): string {
  return qualified.slice(qualified.indexOf(':') + 1);
}

/** The parts and all within them, attributes included. */
export function allParts(parts: readonly XmlPart[] = []): XmlPart[] {
  return parts.flatMap((part) => [part, ...allParts(part.attributes), ...allParts(part.parts)]);
}

export function propertyWithId(
  properties: readonly ResolvedProperty[] | undefined,
  id: string | undefined,
): ResolvedProperty | undefined {
  return id === undefined ? undefined : properties?.find((one) => (one.id ?? one.name) === id);
}

/**
 * The parts, with what GML lets every feature and reference have. An import of the XSD makes no
 * properties for those; a document that has them gets them as fields.
 */
export function withStandardParts({ gml, parts }: XmlBinding): XmlPart[] {
  const coded = (name: string, minOccurs: number): XmlPart => ({
    property: `gml_${name}`,
    path: `gml:${name}`,
    attributes:
      gml === '2' ? [] : [{ property: `gml_${name}_codeSpace`, path: '@codeSpace', minOccurs }],
  });
  const standard: XmlPart[] = [
    gml === '2' ? { property: 'fid', path: '@fid' } : { property: 'gml_id', path: '@gml:id' },
    { property: 'gml_description', path: 'gml:description' },
    ...(gml === '3.2' ? [coded('identifier', 1)] : []),
    { ...coded('name', 0), maxOccurs: gml === '2' ? 1 : 'unbounded' },
  ];
  const isFree = ({ path, property }: XmlPart): boolean =>
    !parts.some((own) => own.path === path || own.property === property);
  const titled = (part: XmlPart): XmlPart => {
    if (part.parts) return { ...part, parts: part.parts.map(titled) };
    if (!part.path?.endsWith('/@xlink:href')) return part;
    return { ...part, attributes: [{ property: `${part.property}_title`, path: '@xlink:title' }] };
  };
  return [...standard.filter(isFree), ...parts.map(titled)];
}

/** An element or attribute, with how often it occurs in its owner. */
export interface Leaf {
  part: XmlPart;
  fewest: number;
  most: number;
}

/** The parts with their groups opened. */
export function leavesOf(parts: readonly XmlPart[], fewest = 1, most = 1): Leaf[] {
  return parts.flatMap((part) => {
    const own = { fewest: fewest * (part.minOccurs ?? 0), most: most * mostOf(part) };
    if (!part.group) return { part, ...own };
    return leavesOf(part.parts ?? [], part.group === 'choice' ? 0 : own.fewest, own.most);
  });
}

/** Comments after an element, by which an XSD of ours comes back as the design that it was. */
export const HINTS = { required: 'value required', nested: 'nested shape', list: 'list of shapes' };
