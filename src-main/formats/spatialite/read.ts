import { statSync } from 'node:fs';
import type { DataStore } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import { scratchFolder } from '../../system/scratch';
import { convert, singleFile } from '../gdal/convert';
import { openConverted, stampOf } from '../gdal/converted-store';

/** The tables and views that SQLite, SpatiaLite and QGIS keep for themselves. */
const NOT_DATA = new RegExp(
  '^(?:(?:sqlite|vector_layers|spatial_ref_sys|(?:views_|virts_)?geometry_columns|iso_metadata|' +
    '(?:raster|vector)_coverages)(?:_.*)?|se_(?:external|fonts|raster|vector).*|wms_(?:get|ref|set).*|' +
    'idx_.+_.+|geom_cols_ref_sys|spatialite_history|' +
    'sql_statements_log|data_licenses|stored_(?:procedures|variables)|rl2map_configurations.*|' +
    'spatialindex|elementarygeometries|knn2?|layer_styles)$',
  'i',
);

export async function openSpatiaLite(path: string, source: Source): Promise<DataStore> {
  const conversion = {
    ...singleFile(path, 'SQLite', 'sqlite'),
    label: 'SpatiaLite',
    // Otherwise GDAL passes over the tables that have no geometry.
    openOptions: ['LIST_ALL_TABLES=YES'],
    takesLayer: (name: string) => !NOT_DATA.test(name),
  };
  // GDAL sees the main file alone, and would miss the rows that are still in the log.
  if (statSync(`${path}-wal`, { throwIfNoEntry: false })?.size) {
    throw new InputError(
      `${conversion.name} has changes in ${conversion.name}-wal. Close the program that is editing it.`,
    );
  }
  const folder = await scratchFolder(stampOf([path]), (staged) => convert(conversion, staged));
  return openConverted(folder, conversion, source);
}
