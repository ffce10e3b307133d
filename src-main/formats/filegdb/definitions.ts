// GDAL knows no subtypes, and only the domains that fields use. The XML in GDB_Items has them all.
import type { LayerSchema } from '../../../src-core/data/store';
import { workspaceOf } from '../../../src-core/formats/arcgis/read-xml';
import { describeLayer } from '../../../src-core/formats/arcgis/translate';
import { named, type EsriWorkspace } from '../../../src-core/formats/arcgis/workspace';
import { ImportNotes } from '../../../src-core/importing/notes';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { readXml } from '../../../src-core/xml/read';
import { Kept } from '../../pipeline/files/kept';
import type { Connection, SqliteFile } from '../../pipeline/sqlite';
import type { ConvertedLayer } from '../gdal/convert';

export const ITEMS_TABLE = 'GDB_Items';

const known = new Kept<{ workspace: EsriWorkspace; diagnostics: Diagnostic[] }>();

/** Leaves the domains to `applyDefinitions`, along with what GDAL said of them. */
export function dropCopiedDomains(db: Connection, layers: ConvertedLayer[]): void {
  const table = db.prepare(`SELECT 1 FROM pragma_table_info('gpkg_data_columns')`);
  if (table.all([]).length > 0) db.exec('UPDATE gpkg_data_columns SET constraint_name = NULL');
  for (const layer of layers)
    layer.messages = layer.messages.filter((message) => !/domain|gpkg_data_col/i.test(message));
}

/** `stamp` names the copy. What concerns the whole geodatabase is told with its first layer. */
export function applyDefinitions(
  schema: LayerSchema,
  db: SqliteFile,
  stamp: string,
  isFirst: boolean,
): void {
  const { workspace, diagnostics } = known.get([stamp], () => readItems(db));
  if (isFirst) schema.diagnostics.push(...diagnostics);
  const table = named(workspace.tables, schema.name);
  if (table) describeLayer(schema, table, workspace, new ImportNotes(db.name));
}

function readItems(db: SqliteFile): { workspace: EsriWorkspace; diagnostics: Diagnostic[] } {
  const notes = new ImportNotes(db.name);
  // A geodatabase of ArcGIS 9 has no such table.
  const rows = db.has(ITEMS_TABLE) ? db.records(['Name', 'Definition'], ITEMS_TABLE) : [];
  if (rows.length === 0)
    notes.lost(
      undefined,
      `without ${ITEMS_TABLE}, no domains, subtypes or relationships are read.`,
    );
  const items = rows.flatMap(({ Name, Definition }) => {
    try {
      return Definition ? readXml(Definition, db.name) : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.lost(undefined, `the definition of "${Name}" is damaged, and is not read.`);
      return [];
    }
  });
  return { workspace: workspaceOf(items, notes), diagnostics: notes.list() };
}
