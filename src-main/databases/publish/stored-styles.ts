// The styles that QGIS keeps in the table layer_styles name the columns that they draw by.
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import { styleUses, withColumnRenamed } from '../../pipeline/publish/stored-styles';
import type { Database } from '../connection/database';
import type { Review } from './review';

type StyleRow = Record<'id' | 'name' | 'layer' | 'shape' | 'qml' | 'sld', string | null>;

export async function reviewStyles(
  review: Review,
  database: Database,
  dialect: Dialect,
): Promise<void> {
  const steps = review.touching('rename', 'drop');
  if (steps.length === 0) return;
  const text = (value: string | null): string =>
    value === null ? 'NULL' : dialect.literal(value, 'text');
  const { hasSchemas } = dialect;
  const homes = await database.query<{ home: string }>(
    `SELECT table_schema AS home FROM information_schema.columns
     WHERE table_name = 'layer_styles' AND lower(column_name) = 'styleqml'
       ${hasSchemas ? '' : `AND table_schema = ${text(database.schema)}`}`,
  );
  for (const { home } of homes) {
    const styles = `${database.quoteName(home)}.layer_styles`;
    const rows = await database.query<StyleRow>(
      `SELECT id, stylename AS name, f_table_name AS layer, f_geometry_column AS shape,
         styleqml AS qml, stylesld AS sld
       FROM ${styles} ${hasSchemas ? `WHERE f_table_schema = ${text(database.schema)}` : ''} ORDER BY id`,
    );
    for (const row of rows) {
      const own = steps.filter(({ touches }) => touches.table === row.layer);
      const what = `the stored style "${row.name}"`;
      const renames = own.filter(({ touches }) => touches.kind === 'rename' && touches.column);
      for (const step of own.filter(({ touches }) => touches.kind === 'drop')) {
        const isUsed = [row.qml, row.sld].some((style) =>
          styleUses(style ?? '', step.touches.column!),
        );
        if (isUsed) review.breaks(step, what);
      }
      // By way of spare names, as two columns may swap theirs.
      const moves = [
        ...renames.map(({ touches }, at) => [touches.column!, `ftstudio_aside_${at}`] as const),
        ...renames.map(({ touches }, at) => [`ftstudio_aside_${at}`, touches.to!] as const),
      ];
      const follow = (style: string | null): string | null =>
        style && moves.reduce((now, [from, to]) => withColumnRenamed(now, from, to), style);
      const changes = [
        ['f_table_name', row.layer, review.newNameOf(row.layer ?? '')],
        ['f_geometry_column', row.shape, row.shape && review.newNameOf(row.layer ?? '', row.shape)],
        ['styleqml', row.qml, follow(row.qml)],
        ['stylesld', row.sld, follow(row.sld)],
      ] as const;
      const settings = changes.flatMap(([column, from, to]) =>
        from === to ? [] : `${column} = ${text(to)}`,
      );
      if (own.length === 0 || settings.length === 0) continue;
      review.afterRenames(own[0]!, `Writes the new names into ${what}.`, [
        `UPDATE ${styles} SET ${settings.join(', ')} WHERE id = ${text(String(row.id))}`,
      ]);
    }
  }
}
