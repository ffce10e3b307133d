// What the window and the command line ask about the findings of a check.
import type { Geometry } from 'geojson';
import type { Bounds } from '../geometry/bounds';
import type { SpatialFinding } from '../geometry/topology/findings';
import type { Diagnostic } from '../model/diagnostic';
import type { Project } from '../model/project';

export const REPORT_FORMATS = [
  { extension: 'html', label: 'Web page', purpose: 'to send to the supplier' },
  { extension: 'gpkg', label: 'GeoPackage', purpose: 'with all offending rows, for QGIS' },
  { extension: 'xml', label: 'JUnit XML', purpose: 'for a pipeline' },
] as const;

export interface ReportRequest {
  project: Project;
  baseDir: string;
  /** Defaults to all feature types. */
  typeNames?: string[];
  /** Those of the design. */
  diagnostics: Diagnostic[];
  /** Its extension chooses the format. */
  path: string;
  /** Files that are never replaced, besides the sources: the project file. */
  protect: string[];
}

/** One finding of a spatial rule, to show on the map. */
export interface SpatialPlace extends Omit<SpatialFinding, 'place'> {
  /** Its position among the rule's findings, and their number. */
  index: number;
  total: number;
  /** Such as "Overlap at rows 3, 4". */
  caption: string;
  /** In degrees. Absent where the CRS is unknown. */
  place?: Geometry;
  bounds?: Bounds;
}
