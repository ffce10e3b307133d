import type { Diagnostic } from '../../model/diagnostic';
import { DiagnosticList } from '../../model/diagnostic-list';
import type { Project } from '../../model/project';
import { fileSafe } from '../../targets/outputs';
import { DATA_FILE } from '../../targets/plain-files';
import { planStyles, reportOtherGeometries, reportServerOptions } from '../../targets/style/plan';
import type { ExportPlan, ExportRequest, Target } from '../../targets/target';
import { printXml } from '../../xml/print';
import type { GeopackagePlan } from '../geopackage/plan';
import { geopackageTables, postgisTables } from './tables';
import { ProjectWriter, type Surroundings } from './write';

export interface QgisPlan extends ExportPlan {
  /** The file to write beside the project. Absent for a project over PostGIS. */
  geopackage?: GeopackagePlan;
  /** The .qgs document. */
  write(surroundings?: Surroundings): string;
}

/** The keys that a form takes care of where the store does not. It reports those that it cannot. */
const KEPT_BY_FORM = /\/(?:pattern|min|max|values|expression|geometry|rules\/\d+)$/;

export const qgisTarget = {
  id: 'qgis',
  label: 'QGIS project',
  description: 'A project for QGIS and QField, with styles, forms and relations',
  extension: 'qgz',
  language: 'xml',
  ...DATA_FILE,
  // The layers have the names of their store.
  takesNames: false,
  options: [
    {
      key: 'layersFrom',
      label: 'Layers from',
      choices: [
        { value: 'gpkg', label: 'A GeoPackage beside it' },
        { value: 'postgis', label: 'The published PostGIS tables' },
      ],
    },
  ],
  plan: planProject,
} satisfies Target;

function planProject(project: Project, request: ExportRequest): QgisPlan {
  const findings = new DiagnosticList('QGIS');
  const store =
    request.settings.layersFrom === 'postgis'
      ? postgisTables(project, request, findings)
      : geopackageTables(project, request);
  const drawn = new Set(store.tables.flatMap(({ type }) => (type.geometry ? type.name : [])));
  const styled = [...drawn].flatMap(
    (name) => planStyles(project, name, store.names, findings).styled,
  );
  for (const one of styled) {
    reportServerOptions(one);
    reportOtherGeometries(one);
  }
  const write = (surroundings: Surroundings): string =>
    printXml(new ProjectWriter(store, styled, surroundings, findings).document(project));
  const outline = write({ file: `${fileSafe(project.name)}.gpkg` });
  const message =
    'Of how a type is presented, QGIS gets the style, the sections and the name template. The rest stays in the project.';
  const unchecked = new Set(
    findings.list().flatMap((one) => (one.severity === 'info' ? one.path : [])),
  );
  const losses = store.diagnostics.filter((one) => {
    if (one.code === 'presentation-dropped') findings.note(one.code, one.path, message);
    return one.code !== 'presentation-dropped' && (!isKeptByForm(one) || unchecked.has(one.path));
  });
  return {
    geopackage: store.geopackage,
    names: store.names,
    diagnostics: [...losses, ...findings.list()],
    write: (surroundings) => (surroundings ? write(surroundings) : outline),
  };
}

function isKeptByForm({ code, path }: Diagnostic): boolean {
  return (code === 'not-enforced' || code === 'dropped') && KEPT_BY_FORM.test(path);
}
