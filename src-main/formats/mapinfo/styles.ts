// GDAL gives the string of a MapInfo text object only as a part of its style.
// https://gdal.org/user/ogr_feature_style.html
import { quoteName } from '../../../src-core/util/quote';
import { notRead } from '../../pipeline/row-warnings';
import type { Connection } from '../../pipeline/sqlite';
import { addTextColumn, stylesTableOf, type ConvertedLayer } from '../gdal/convert';

const LABEL = /^LABEL\(t:"((?:[^"\\]|\\.)*)"/s;

/** Puts the strings in a field, and names the styles where they tell the objects apart. */
export function readStyles(db: Connection, layer: ConvertedLayer, fileName: string): void {
  if (layer.failed) return;
  const styles = stylesTableOf(layer.table);
  const labels = db
    .prepare(`SELECT rowid, CAST(OGR_STYLE AS BLOB) FROM ${styles} WHERE OGR_STYLE LIKE 'LABEL%'`)
    .raw()
    .all() as [number, Uint8Array][];
  if (labels.length > 0) {
    const column = quoteName(addTextColumn(db, layer, 'text'));
    const update = db.prepare(
      `UPDATE ${layer.table} SET ${column} = CAST(? AS TEXT) WHERE rowid = ?`,
    );
    for (const [row, style] of labels) {
      // As Latin-1 the bytes stay as they are, for the same guess as any other field.
      const text = LABEL.exec(Buffer.from(style).toString('latin1'))?.[1] ?? '';
      update.run([Buffer.from(text.replaceAll('\\"', '"'), 'latin1'), row]);
    }
  }
  const varied = db.prepare(`SELECT 1 FROM ${styles} WHERE OGR_STYLE NOT LIKE 'LABEL%'
    GROUP BY substr(OGR_STYLE, 1, 3) HAVING count(DISTINCT OGR_STYLE) > 1`);
  layer.diagnostics = notRead(fileName, [
    ...(varied.all().length > 0 ? ['the Pen, Brush and Symbol of each object'] : []),
    ...(labels.length > 0 ? ['the Font, size and Angle of text objects'] : []),
  ]);
}
