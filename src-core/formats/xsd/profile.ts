// The level of OGC's simple features profile that a schema keeps to. In doubt it claims less.
import type { ValueType } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { GmlVersion } from './versions';
import { xs, type XmlElement } from '../../xml/print';

/** The profile spells whole numbers as xs:integer only, which would lose their size. */
const BASIC_TYPES: ValueType[] = [
  ...(['text', 'boolean', 'float64', 'decimal'] as const),
  ...(['date', 'datetime', 'geometry'] as const),
];

/** Infinity where no level holds: the profile's feature types extend GML's own directly. */
export function levelOf(type: ResolvedType): number {
  if (type.extends !== undefined || type.abstract) return Infinity;
  const hasKeys = type.primaryKey.length > 0 || type.indexes.some(({ unique }) => unique);
  return type.properties.reduce((most, one) => Math.max(most, levelFor(one)), hasKeys ? 2 : 0);
}

function levelFor(property: ResolvedProperty): number {
  const { type, propertyType, pattern, values, precision, references } = property;
  const extra = propertyType ?? pattern ?? values ?? precision ?? references ?? property.default;
  if (!BASIC_TYPES.includes(type) || extra !== undefined || property.unique) return 2;
  return property.list || property.nillable ? 1 : 0;
}

export function levelDeclaration(
  level: number,
  profile: NonNullable<GmlVersion['profile']>,
): XmlElement {
  const entry = (name: string, content: string): XmlElement => ({
    tag: `gmlsf:${name}`,
    attributes: {},
    content,
  });
  return xs('appinfo', { source: profile.levels }, [
    entry('ComplianceLevel', String(level)),
    profile.schema === undefined ? undefined : entry('GMLProfileSchema', profile.schema),
  ]);
}
