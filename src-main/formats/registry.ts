import type { FileWriter } from '../pipeline/export/writer';
import type { FileFormat } from '../pipeline/format';
import { csvFormat } from './csv';
import { esriJsonFormat } from './esri-json';
import { excelFormat, odsFormat } from './excel';
import { filegdbFormat } from './filegdb';
import { flatgeobufFormat } from './flatgeobuf';
import { geojsonFormat } from './geojson';
import { geopackageFormat } from './geopackage';
import { geoparquetFormat } from './geoparquet';
import { gmlFormat } from './gml';
import { gpxFormat } from './gpx';
import { kmlFormat } from './kml';
import { mapinfoFormat } from './mapinfo';
import { dbfFormat, shapefileFormat } from './shapefile';
import { spatialiteFormat } from './spatialite';
import { topojsonFormat } from './topojson';

/** Of two formats that claim a name, the later one has it. */
export const FILE_FORMATS: FileFormat[] = [
  shapefileFormat,
  csvFormat,
  excelFormat,
  odsFormat,
  geojsonFormat,
  esriJsonFormat,
  topojsonFormat,
  dbfFormat,
  geopackageFormat,
  spatialiteFormat,
  filegdbFormat,
  gmlFormat,
  kmlFormat,
  gpxFormat,
  mapinfoFormat,
  flatgeobufFormat,
  geoparquetFormat,
];

export async function writerOf(target: string): Promise<FileWriter | undefined> {
  // A style holds no rows, but needs its icons read.
  if (target === 'qml') return (await import('./qml/write')).qmlWriter;
  if (target === 'qgis') return (await import('./qgis/write')).qgisWriter;
  return FILE_FORMATS.find(({ write }) => write?.target === target)?.write?.load();
}
