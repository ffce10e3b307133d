// The table from which QGIS takes the default style of a layer.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { GPKG, STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import { findTarget } from '../../../../src-core/formats/registry';
import type { ExportPlan } from '../../../../src-core/targets/target';
import { hasErrors, type Diagnostic } from '../../../../src-core/model/diagnostic';
import type { Project } from '../../../../src-core/model/project';
import { warning } from '../../../pipeline/row-warnings';
import { FILE, type Connection } from '../../../pipeline/sqlite';
import { withIcons } from '../../qml/write';
import { ensureTable, firstValue, insertInto } from './catalog';
import { addContents } from './tables';

const DEFINITION = `${STYLES_TABLE} (
  id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  f_table_catalog TEXT(256),
  f_table_schema TEXT(256),
  f_table_name TEXT,
  f_geometry_column TEXT,
  styleName TEXT,
  styleQML TEXT,
  styleSLD TEXT,
  useAsDefault BOOLEAN,
  description TEXT,
  owner TEXT(30),
  ui TEXT(30),
  update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now'))
)`;

/** Does nothing for a type without a style. Returns what the style loses in QGIS. */
export function saveStyle(
  db: Connection,
  project: Project,
  table: GpkgTable,
  changed: string,
  baseDir: string,
): Diagnostic[] {
  const { name, type, shape, owner } = table;
  if (!type.style || !shape || owner) return [];
  const [qml, sld] = ['qml', 'sld'].map((format) => stylePlan(format, project, table));
  if (!hasErrors(qml!.diagnostics)) {
    ensureTable(db, DEFINITION);
    const listed = `SELECT 1 FROM ${FILE}.gpkg_contents WHERE table_name = '${STYLES_TABLE}'`;
    if (!firstValue(db, listed)) addContents(db, STYLES_TABLE, changed);
    const ofTable = `f_table_name = ${quoteText(name)}`;
    db.exec(`DELETE FROM ${FILE}.${STYLES_TABLE} WHERE ${ofTable} AND styleName = f_table_name`);
    db.exec(`UPDATE ${FILE}.${STYLES_TABLE} SET useAsDefault = 0 WHERE ${ofTable}`);
    insertInto(db, STYLES_TABLE, {
      f_table_catalog: '',
      f_table_schema: '',
      f_table_name: name,
      f_geometry_column: shape.name,
      styleName: name,
      styleQML: withIcons(qml!, baseDir).qml,
      styleSLD: hasErrors(sld!.diagnostics) ? undefined : sld!.write(),
      useAsDefault: 1,
      description: type.title ?? '',
      update_time: changed,
    });
  }
  return styleLosses(project, table, baseDir);
}

export function styleLosses(project: Project, table: GpkgTable, baseDir: string): Diagnostic[] {
  if (!table.type.style || !table.shape) return [];
  const plan = stylePlan('qml', project, table);
  const missing = withIcons(plan, baseDir).missing.map((path) => {
    const message = `${path} does not exist, so the style of ${table.name} lacks that icon. Correct its path.`;
    return warning('missing-attachment', message);
  });
  const losses = plan.diagnostics.filter(({ severity }) => severity !== 'info');
  return [...losses.map((loss): Diagnostic => ({ ...loss, severity: 'warning' })), ...missing];
}

function stylePlan(format: string, project: Project, { type }: GpkgTable): ExportPlan {
  return findTarget(format)!.plan(project, { typeName: type.name, settings: { namesOf: GPKG } });
}
