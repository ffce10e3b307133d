// Compares a design with the XSD that it was imported from.
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Pointer } from '../../model/pointer';
import type { ExportSettings, Project, ValueType } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { XmlLimits, XmlPart } from '../../model/xml-binding';
import { basename } from '../../util/path';
import { compareValues } from '../../values/convert';
import { leavesOf, localName, NIL_REASON, propertyWithId, withStandardParts } from '../xsd/binding';

interface Edit {
  path: Pointer;
  /** A sentence without its full stop. */
  says: string;
  /** No document of this design can follow the XSD. Otherwise that depends on the rows. */
  isFatal: boolean;
}

/** The types whose every value another type takes. */
const NARROWER: Partial<Record<ValueType, ValueType[]>> = {
  int32: ['int16'],
  int64: ['int16', 'int32'],
  decimal: ['int16', 'int32', 'int64'],
  float64: ['int16', 'int32', 'float32'],
};

/**
 * Whether the document can follow the XSD that its types came from. Reports the edits that prevent
 * that, and those that let rows through which the XSD refuses.
 */
export function followsOriginal(
  project: Project,
  types: ResolvedType[],
  settings: ExportSettings,
  findings: DiagnosticList,
): boolean {
  const binding = types.find(({ xml }) => xml)?.xml;
  if (!binding) return false;
  const file = basename(binding.schema);
  const prefixes = Object.assign({}, ...types.map(({ xml }) => xml?.namespaces)) as Record<
    string,
    string
  >;
  const edits = types.flatMap((type): Edit[] => {
    const { xml, name, path } = type;
    const clashes = Object.entries(xml?.namespaces ?? {}).some(
      ([key, uri]) => prefixes[key] !== uri,
    );
    if (xml?.gml !== binding.gml || clashes)
      return [{ path, says: `${name} is no type of it`, isFatal: true }];
    const prefix = xml.element.slice(0, -localName(xml.element).length - 1);
    const isMoved = (type.namespace ?? project.namespace)?.uri !== xml.namespaces[prefix];
    const moved = { path, says: `${name} has another namespace`, isFatal: true };
    return isMoved ? [moved] : editsOf(type, withStandardParts(xml));
  });
  if ((settings.gml ?? binding.gml) !== binding.gml) {
    const says = `it is for GML ${binding.gml}, and the export is set to ${settings.gml}`;
    edits.push({ path: '/exports/gml', says, isFatal: true });
  }
  const fatal = edits.filter(({ isFatal }) => isFatal);
  for (const { path, says } of fatal) {
    const message = `The document cannot follow ${file}: ${says}. It gets an XSD of its own instead.`;
    findings.add('warning', 'schema-not-followed', path, message);
  }
  if (fatal.length > 0) return false;
  for (const { path, says } of edits) {
    const message = `${says} than ${file} allows. Rows that need this cannot be written.`;
    findings.add('warning', 'looser-than-schema', path, message);
  }
  return true;
}

function editsOf(type: ResolvedType, parts: XmlPart[]): Edit[] {
  const edits: Edit[] = [];
  const used = new Set<ResolvedProperty | undefined>();
  const owners: [label: string, properties: ResolvedProperty[]][] = [];

  const visit = (inner: XmlPart[], scope: ResolvedProperty[], label: string, at: Pointer): void => {
    owners.push([label, scope]);
    used.add(propertyWithId(scope, NIL_REASON));
    for (const { part, fewest, most } of leavesOf(inner)) {
      const property = propertyWithId(part.shape ? type.properties : scope, part.property);
      used.add(property).add(propertyWithId(type.properties, part.moreShapes));
      for (const one of part.attributes ?? []) used.add(propertyWithId(scope, one.property));
      const isNeeded = fewest > 0 && !part.nillable && part.fallback === undefined;
      if (!property) {
        if (part.property === undefined) visit(part.parts ?? [], [], label, at);
        else if (isNeeded) {
          edits.push({ path: at, says: `${label}.${part.property} was removed`, isFatal: true });
        }
        continue;
      }
      const { path } = property;
      const name = `${label}.${property.name}`;
      const kind =
        part.shape || part.type === 'geometry' ? 'geometry' : part.parts ? 'object' : undefined;
      if (kind !== (['geometry', 'object'].includes(property.type) ? property.type : undefined)) {
        edits.push({ path, says: `${name} has become ${property.type}`, isFatal: true });
      } else if (kind === 'object') {
        visit(part.parts!, property.properties ?? [], name, path);
      } else if (isNeeded && !property.required && (!part.shape || scope === type.properties)) {
        edits.push({ path, says: `${name} takes fewer values`, isFatal: false });
      } else if (allowsMore(property, part) || (property.list && most === 1)) {
        edits.push({ path, says: `${name} takes more values`, isFatal: false });
      }
    }
  };
  visit(parts, type.properties, type.name, type.path);
  for (const [label, properties] of owners) {
    for (const { name, path } of properties.filter((one) => !used.has(one))) {
      edits.push({ path, says: `it has no place for ${label}.${name}`, isFatal: true });
    }
  }
  return edits;
}

/** Whether the property takes a value that the XSD may refuse. */
export function allowsMore(property: ResolvedProperty, part: XmlPart): boolean {
  if (part.shape) return part.shape !== 'Geometry' && part.shape !== property.geometry?.type;
  const { type = 'text', limits } = part;
  if (property.type !== type && !NARROWER[type]?.includes(property.type)) {
    return type !== 'text' || limits !== undefined;
  }
  const { pattern, values, ...bounds } = limits ?? {};
  const isBeyond = ([key, bound]: [string, string | number]): boolean => {
    const own = property[key as Exclude<keyof XmlLimits, 'values'>];
    if (own === undefined) return true;
    if (key === 'min') return compareValues(own, bound, type) < 0;
    return compareValues(own, bound, key === 'max' ? type : 'int32') > 0;
  };
  const codes = new Set(values);
  return (
    Object.entries(bounds).some(isBeyond) ||
    (pattern !== undefined && pattern !== property.pattern) ||
    (values !== undefined && !property.values?.every(({ value }) => codes.has(value)))
  );
}

/** The property with the type and limits that the XSD gives it. */
export function asDeclared(
  { name, path, declared }: ResolvedProperty,
  { type = 'text', limits }: XmlPart,
): ResolvedProperty {
  const values = limits?.values?.map((value) => ({ value }));
  return { ...limits, values, name, path, declared, type, required: false, list: false };
}
