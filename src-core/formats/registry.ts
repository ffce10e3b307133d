import type { ExportSettings, Project } from '../model/project';
import { cswebTarget } from './csweb/target';
import { csvTarget, xlsxTarget } from './dictionary/targets';
import { geojsonTarget } from './geojson/target';
import { geopackageTarget } from './geopackage/target';
import { geotoolsTarget } from './geotools/target';
import { gmlTarget } from './gml/target';
import { htmlTarget } from './html/target';
import { jsonSchemaTarget } from './json-schema/target';
import { jsonTarget } from './json/target';
import { maplibreTarget } from './maplibre/target';
import { ogcSchemaTarget } from './ogc-schema/target';
import { qmlTarget } from './qml/target';
import { shapefileTarget } from './shapefile/target';
import { sldTarget } from './sld/target';
import { DIALECTS } from '../sql/dialects/registry';
import { sqlTarget } from '../sql/target';
import type { Target } from '../targets/target';
import { xsdTarget } from './xsd/target';

export const TARGETS: Target[] = [
  jsonTarget,
  jsonSchemaTarget,
  ogcSchemaTarget,
  cswebTarget,
  geotoolsTarget,
  xsdTarget,
  ...DIALECTS.map(sqlTarget),
  geopackageTarget,
  shapefileTarget,
  geojsonTarget,
  gmlTarget,
  sldTarget(() => TARGETS),
  qmlTarget(() => TARGETS),
  maplibreTarget(() => TARGETS),
  htmlTarget,
  xlsxTarget,
  csvTarget,
];

export function findTarget(id: string): Target | undefined {
  return TARGETS.find((target) => target.id === id);
}

/** The settings that the project has saved for a target. */
export function settingsFor(project: Project, target: Target): ExportSettings {
  return project.exports?.[target.id] ?? {};
}
