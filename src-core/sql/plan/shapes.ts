import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import type { Context } from './naming';
import type { SqlTable } from './plan';
import { isShape } from '../syntax/standard';

/** The SRID of a geometry property. Reports what becomes of its CRS, heights and measures. */
export function planShape(
  property: ResolvedProperty,
  { dialect, findings }: Context,
): number | undefined {
  const { name, geometry: { crs, wkt, z, m } = {} } = property;
  const path = pathOfKey(property, 'geometry');
  const known = crs === undefined ? undefined : dialect.sridOf(crs);

  if (dialect.isFlat) {
    const drop = (key: string, what: string): void => {
      const message = `${dialect.label} has no place for the ${what} of ${name}.`;
      findings.add('warning', 'dropped', `${path}/${key}`, message);
    };
    if (z) drop('z', 'heights');
    if (m) drop('m', 'measures');
  }
  if (known?.lacksHeights) {
    const message = `${dialect.label} has no number for ${crs}, so ${name} gets SRID ${known.srid}, which says nothing about heights.`;
    findings.add('warning', 'dropped', `${path}/crs`, message);
  }
  if (known && !known.common) {
    const message =
      `Not every ${dialect.label} database knows ${crs}. The table works regardless, but cannot be ` +
      `reprojected until spatial_ref_sys defines SRID ${known.srid}.`;
    findings.add('info', 'crs-uncommon', path, message);
  } else if (!known && (crs ?? wkt)) {
    const message =
      `${dialect.label} has no number for the CRS of ${name}, so the column has no SRID and ` +
      'only its comment names the CRS. Choose a CRS that it knows, such as EPSG:4326.';
    findings.add('warning', 'dropped', path, message);
  } else if (!known) {
    const message = `The CRS of ${name} is unknown, so its column has no SRID. Choose a CRS to set one.`;
    findings.add('info', 'crs-unknown', path, message);
  }
  return known?.srid;
}

export function reportRegistrations(tables: SqlTable[], { dialect, findings }: Context): void {
  if (!dialect.registeredName) return;
  const owners = new Map<string, string>();
  for (const table of tables) {
    for (const column of table.columns.filter(isShape)) {
      const name = dialect.registeredName(column, table);
      const owner = `${column.property.name} of ${table.type.name}`;
      const other = owners.get(name);
      owners.set(name, owner);
      if (!other) continue;
      const message = `${dialect.label} would register both ${other} and ${owner} as ${name}. Rename one.`;
      findings.add('error', 'name-clash', `${column.property.path}/name`, message);
    }
  }
}
