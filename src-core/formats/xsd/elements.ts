import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { describe, describeGeometry, remarksOn } from '../../targets/notes';
import {
  occurrencesOf,
  reportComputed,
  reportMeasuresAndValidity,
  rulesOf,
  usesSharedTypeAsIs,
  type Rules,
} from '../../constraints/effective';
import { claimTargetNames, reportTargetName, type Nameable } from '../../targets/target-names';
import { HINTS } from './binding';
import { BUILT_INS, defaultOf, facetsOf } from './simple-types';
import type { GmlVersion } from './versions';
import { annotation, xmlName, xs, type XmlElement } from '../../xml/print';

export interface Context {
  findings: DiagnosticList;
  prefix: string;
  version: GmlVersion;
  /** The shared property types by their path, with their XML names. */
  sharedTypes: Map<string, { shared: ResolvedProperty; name: string }>;
  /** Gathers the paths of those that are in use. */
  usedTypes: Set<string>;
  isNested?: boolean;
}

/** Distinct XML names for items that stand side by side, after those that are `taken`. */
export function claimNames(items: readonly Nameable[], taken: string[] = []): string[] {
  return claimTargetNames(items, 'xsd', new NameScope(taken), (name) => xmlName(name));
}

export function reportName(item: Nameable, targetName: string, findings: DiagnosticList): void {
  reportTargetName(item, targetName, 'xsd', findings, (name) =>
    xmlName(name) === name
      ? 'that name is taken'
      : 'an XML name starts with a letter and holds only letters, digits, dots, - and _',
  );
}

export function sequenceOf(
  properties: readonly ResolvedProperty[],
  names: string[],
  context: Context,
): XmlElement {
  const elements = properties.map((property, index) => elementOf(property, names[index]!, context));
  return xs('sequence', {}, elements);
}

function elementOf(property: ResolvedProperty, name: string, context: Context): XmlElement {
  const { findings } = context;
  reportName(property, name, findings);
  reportComputed(property, findings);
  if (property.generated) {
    const message = 'XSD does not generate values; a document states them itself.';
    findings.note('generated-dropped', pathOfKey(property, 'generated'), message);
  }

  const rules = rulesOf(property, findings);
  const type = sharedTypeOf(property, context) ?? typeOf(property, rules, context);
  const { fewest, most } = occurrencesOf(property);
  const element = xs(
    'element',
    {
      name,
      type: typeof type === 'string' ? type : undefined,
      minOccurs: fewest === 1 ? undefined : fewest,
      maxOccurs: most === 1 ? undefined : most === Infinity ? 'unbounded' : most,
      nillable: property.nillable ? 'true' : undefined,
      default: defaultOf(property, rules, findings),
    },
    [annotation(documentationOf(property)), typeof type === 'string' ? undefined : type],
  );
  const isShape = property.type === 'geometry';
  element.remarks = [
    ...(isShape ? geometryHints(property, context) : []),
    ...(isShape && context.isNested ? [HINTS.nested] : []),
    ...(isShape && property.list ? [HINTS.list] : []),
    ...(property.required && property.nillable ? [HINTS.required] : []),
  ];
  return element;
}

function documentationOf(property: ResolvedProperty): string | undefined {
  const { geometry } = property;
  return describe(property, geometry && describeGeometry(geometry), ...remarksOn(property));
}

/** The name of a type, or else its anonymous definition. */
function typeOf(property: ResolvedProperty, rules: Rules, context: Context): string | XmlElement {
  const { type, geometry, properties = [] } = property;
  if (type === 'geometry') {
    return `gml:${context.version.shapes[geometry?.type ?? 'Geometry']}PropertyType`;
  }
  if (type === 'object') {
    return xs('complexType', {}, [
      sequenceOf(properties, claimNames(properties), { ...context, isNested: true }),
    ]);
  }
  const facets = facetsOf(property, rules, context.findings);
  return facets.length > 0 ? restrictionOf(BUILT_INS[type], facets) : BUILT_INS[type];
}

function restrictionOf(base: string, facets: XmlElement[]): XmlElement {
  return xs('simpleType', {}, [xs('restriction', { base }, facets)]);
}

/** A property that changes its shared type gets a type of its own, with the rules of both. */
function sharedTypeOf(property: ResolvedProperty, context: Context): string | undefined {
  const named = context.sharedTypes.get(property.sharedPath ?? '');
  if (!named || !usesSharedTypeAsIs(property)) return undefined;
  context.usedTypes.add(named.shared.path);
  return `${context.prefix}:${named.name}`;
}

export function defineSharedType(path: string, context: Context): XmlElement {
  const { shared, name } = context.sharedTypes.get(path)!;
  reportName(shared, name, context.findings);
  const type = typeOf(shared, rulesOf(shared, context.findings), context);
  const { tag, content } = typeof type === 'string' ? restrictionOf(type, []) : type;
  const note = annotation(describe(shared));
  return {
    tag,
    attributes: { name },
    content: note && Array.isArray(content) ? [note, ...content] : content,
  };
}

/** XSD cannot say these, but GDAL, and so QGIS, reads them from comments after the element. */
function geometryHints(property: ResolvedProperty, { findings, version }: Context): string[] {
  const { geometry } = property;
  if (!geometry) return [];
  const path = pathOfKey(property, 'geometry');
  reportMeasuresAndValidity(property, 'GML', findings);
  if (geometry.crs || geometry.wkt || geometry.z) {
    const message = 'The XSD only describes the CRS and heights; each GML geometry states its own.';
    findings.note('crs-described', path, message);
  }
  const hints = /Line|Polygon/.test(geometry.type) ? [`restricted to ${geometry.type}`] : [];
  const code = /^EPSG:(\d+)$/i.exec(geometry.crs ?? '')?.[1];
  const register = version.id === '2' ? 'EPSG:' : 'urn:ogc:def:crs:EPSG::';
  return code ? [...hints, `srsName="${register}${code}"`] : hints;
}
