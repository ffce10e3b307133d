// What formats say about a type or property in words, having no construct of their own for it.
import type { GeometrySpec, Named, Project } from '../model/project';
import type { PropertyPresentation, TypePresentation } from '../model/presentation';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import { memoize } from '../util/memoize';
import type { DiagnosticList } from '../model/diagnostic-list';
import { reportDatabaseKeys } from './database-keys';
import { withNested } from './selection';

type PresentationKey = keyof PropertyPresentation | keyof TypePresentation;

const STYLES = 'styles and legends';
const CALL_OUTS = 'display and call-out settings';
const VIEWER = 'viewer settings';

/** Every key must be listed, so a new one cannot go unreported. */
const PRESENTATION: Record<PresentationKey, string | undefined> = {
  style: STYLES,
  legend: STYLES,
  legendType: STYLES,
  legendExpr: STYLES,
  legendItems: STYLES,
  defaultLegendProperty: STYLES,
  eventStyle: STYLES,
  display: CALL_OUTS,
  section: CALL_OUTS,
  stringFormat: CALL_OUTS,
  visibleInCallOut: CALL_OUTS,
  visibleInTooltip: CALL_OUTS,
  inlineImage: CALL_OUTS,
  categories: CALL_OUTS,
  nameTemplate: CALL_OUTS,
  propertyOrder: CALL_OUTS,
  showAllProperties: CALL_OUTS,
  languages: 'translations',
  canEdit: VIEWER,
  isSearchable: VIEWER,
  canStyle: VIEWER,
  canFilter: VIEWER,
  filterType: VIEWER,
  minValue: VIEWER,
  maxValue: VIEWER,
  count: VIEWER,
  calculation: VIEWER,
  layerProps: VIEWER,
  subject: VIEWER,
  target: VIEWER,
  targetlayers: VIEWER,
  targetid: VIEWER,
  targetproperty: VIEWER,
  targetrelation: VIEWER,
  contourProperty: VIEWER,
  initialValues: VIEWER,
  selectActions: VIEWER,
  timelineConfig: VIEWER,
  csweb: VIEWER,
  diagram: undefined,
};
const KIND_OF_KEY = new Map(Object.entries(PRESENTATION));

/** One note for each kind of presentation that the types use, at its first use. */
export function reportPresentation(types: readonly ResolvedType[], findings: DiagnosticList): void {
  const report = (item: ResolvedType | ResolvedProperty): void => {
    for (const key in item) {
      const kind = KIND_OF_KEY.get(key);
      if (!kind) continue;
      const message = `${findings.format} has no place for ${kind}; they stay in the project.`;
      findings.note('presentation-dropped', item.path, message);
    }
  };
  for (const type of types) presentedIn(type).forEach(report);
}

const presentedIn = memoize((type: ResolvedType) =>
  [type, ...withNested(type.properties)].filter((item) =>
    Object.keys(item).some((key) => KIND_OF_KEY.get(key)),
  ),
);

/** One note, at the first use, for a format that knows no indexes, nor what else is for databases. */
export function reportIndexes(types: readonly ResolvedType[], findings: DiagnosticList): void {
  reportDatabaseKeys(types, findings);
  for (const type of types) {
    const indexed = type.indexes.some(({ unique }) => !unique)
      ? type
      : withNested(type.properties).find((property) => property.indexed);
    if (!indexed) continue;
    const message = `${findings.format} has no indexes; they matter only to databases.`;
    findings.note('indexes-dropped', indexed.path, message);
    return;
  }
}

/** One note for a format that knows no namespaces. */
export function reportNamespaces(
  project: Project,
  types: readonly ResolvedType[],
  findings: DiagnosticList,
): void {
  const owner = project.namespace ? '' : types.find((type) => type.namespace)?.path;
  if (owner === undefined) return;
  const message = `${findings.format} has no XML namespaces; names go without their prefix.`;
  findings.note('namespace-dropped', `${owner}/namespace`, message);
}

/** Title and description, then any further sentences, as one text. */
export function describe(
  { title, description }: Pick<Named, 'title' | 'description'>,
  ...more: (string | undefined)[]
): string | undefined {
  const parts = [title, description, ...more].filter((part): part is string => Boolean(part));
  if (parts.length <= 1) return parts[0];
  return parts.map((part) => (/[.!?:。]$/.test(part) ? part : `${part}.`)).join(' ');
}

/** The sentences that keep a property's unit, expression and relation known to readers. */
export function remarksOn({ unit, expression, references }: ResolvedProperty): string[] {
  const remarks: string[] = [];
  if (unit) remarks.push(`Unit: ${unit}`);
  if (expression) remarks.push(`Computed as ${expression}`);
  if (references) remarks.push(`Refers to ${references.property} of ${references.featureType}`);
  return remarks;
}

/** Such as "MultiPolygon ZM in EPSG:28992". */
export function describeGeometry({ type, z, m, crs, wkt }: GeometrySpec): string {
  const shape = `${type} ${z ? 'Z' : ''}${m ? 'M' : ''}`.trimEnd();
  return (crs ?? wkt) ? `${shape} in ${crs ?? wkt}` : shape;
}
