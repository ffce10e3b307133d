// The type and the rules of a property, in words for people who do not know the app.
import type { GeometryType } from '../../model/project';
import { describeActions } from '../../constraints/actions';
import { VALUE_CONSTRAINTS } from '../../constraints/table';
import type { ResolvedProperty } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { formatCount } from '../../util/text';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { occurrencesOf, rulesOf } from '../../constraints/effective';
import { code, markup, type Content } from './markup';

const SHAPES: Record<GeometryType, string> = {
  Point: 'Point',
  LineString: 'Line',
  Polygon: 'Polygon',
  MultiPoint: 'One or more points',
  MultiLineString: 'One or more lines',
  MultiPolygon: 'One or more polygons',
  GeometryCollection: 'Collection of shapes',
  Geometry: 'Any shape',
};

export function typeInWords({ type, geometry, unit }: ResolvedProperty): string {
  const label =
    type === 'geometry' ? SHAPES[geometry?.type ?? 'Geometry'] : VALUE_TYPES[type].label;
  return unit ? `${label}, in ${unit}` : label;
}

/** Sentences, without the code list and the relation, which are links. */
export function rulesInWords(property: ResolvedProperty, findings: DiagnosticList): Content[] {
  const { type, geometry, expression } = property;
  const rules = rulesOf(property, findings);
  const sentences = VALUE_CONSTRAINTS.map((constraint) => constraint.sentence?.(rules, type));
  const crs = geometry?.crs ?? /"([^"]+)"/.exec(geometry?.wkt ?? '')?.[1];
  return [
    property.list && listInWords(property),
    ...sentences.map((one) =>
      typeof one === 'object' ? markup`${one.verb} ${code(one.literal)}.` : one,
    ),
    property.unique && 'No two features have the same value.',
    rules.default !== undefined && markup`Starts as ${code(rules.default)}.`,
    rules.defaultTo && `Starts as ${rules.defaultTo}.`,
    ...describeActions(property.references ?? {}).map((words) => `Its relation acts ${words}.`),
    property.generated && 'Given by the database.',
    expression !== undefined && markup`Computed as ${code(expression)}.`,
    property.nillable && 'May be marked as nil.',
    geometry && (crs ? `Coordinates in ${crs}.` : 'The coordinate system is unknown.'),
    geometry?.z && 'With heights.',
    geometry?.m && 'With measures.',
    geometry?.valid && 'Rings may not cross.',
    property.indexed && 'Indexed.',
  ].filter(Boolean);
}

function listInWords(property: ResolvedProperty): string {
  const { fewest, most } = occurrencesOf(property);
  if (most === Infinity) return `A list of ${fewest > 0 ? `${fewest} or more ` : ''}values.`;
  const range = fewest === most ? '' : fewest > 0 ? `${fewest} to ` : 'up to ';
  return `A list of ${range}${formatCount(most)} values.`;
}
