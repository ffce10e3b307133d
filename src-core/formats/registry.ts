import type { SchemaReader } from '../importing/reader';
import type { ExportSettings, Project } from '../model/project';
import { DIALECTS } from '../sql/dialects/registry';
import { sqlReader } from '../sql/read/reader';
import { sqlTarget } from '../sql/target';
import { withoutRules } from '../targets/rules';
import type { Target } from '../targets/target';
import { arcgisLayerReader, xmlWorkspaceReader } from './arcgis/readers';
import { cswebReader } from './csweb/reader';
import { cswebTarget } from './csweb/target';
import { dictionaryReader } from './dictionary/reader';
import { csvTarget, xlsxTarget } from './dictionary/targets';
import { filegdbTarget } from './filegdb/target';
import { geojsonTarget } from './geojson/target';
import { geopackageTarget } from './geopackage/target';
import { geoparquetTarget } from './geoparquet/target';
import { geotoolsReader } from './geotools/reader';
import { geotoolsTarget } from './geotools/target';
import { gmlTarget } from './gml/target';
import { htmlTarget } from './html/target';
import { jsonSchemaReader } from './json-schema/reader';
import { jsonSchemaTarget } from './json-schema/target';
import { projectReader } from './json/reader';
import { jsonTarget } from './json/target';
import { maplibreTarget } from './maplibre/target';
import { ogcSchemaReader } from './ogc-schema/reader';
import { ogcSchemaTarget } from './ogc-schema/target';
import { qgisReader } from './qgis/reader';
import { qgisTarget } from './qgis/target';
import { qmlReader } from './qml/reader';
import { qmlTarget } from './qml/target';
import { shapefileTarget } from './shapefile/target';
import { sldReader } from './sld/reader';
import { sldTarget } from './sld/target';
import { xsdReader } from './xsd/reader';
import { xsdTarget } from './xsd/target';

/** In the order of the menus. */
export const TARGETS: Target[] = [
  jsonTarget,
  jsonSchemaTarget,
  withoutRules(ogcSchemaTarget),
  withoutRules(cswebTarget),
  withoutRules(geotoolsTarget),
  withoutRules(xsdTarget),
  ...DIALECTS.map(sqlTarget),
  geopackageTarget,
  filegdbTarget,
  withoutRules(shapefileTarget),
  withoutRules(geojsonTarget),
  withoutRules(geoparquetTarget),
  withoutRules(gmlTarget),
  qgisTarget,
  sldTarget(() => TARGETS),
  qmlTarget(() => TARGETS),
  maplibreTarget(() => TARGETS),
  htmlTarget,
  xlsxTarget,
  csvTarget,
];

/** In the order in which they are tried. A parser loads only when its format is read. */
export const SCHEMA_READERS: SchemaReader[] = [
  projectReader,
  arcgisLayerReader,
  xmlWorkspaceReader,
  dictionaryReader,
  xsdReader,
  sldReader,
  qgisReader,
  qmlReader,
  cswebReader,
  ogcSchemaReader,
  jsonSchemaReader,
  sqlReader,
  geotoolsReader,
];

export function readerFor(text: string, fileName: string): SchemaReader | undefined {
  return SCHEMA_READERS.find((reader) => reader.recognises(text, fileName));
}

export function findTarget(id: string): Target | undefined {
  return TARGETS.find((target) => target.id === id);
}

/** The settings that the project has saved for a target. */
export function settingsFor(project: Project, target: Target): ExportSettings {
  return project.exports?.[target.id] ?? {};
}
