// The work that runs in worker threads. Each job reports progress and can be cancelled.
import type { Bounds } from '../geometry/bounds';
import type {
  DesignedRow,
  DesignReport,
  LayerReport,
  RowCheck,
  RowSelection,
  ColumnsProfile,
  Suggestion,
} from '../data/profile/report';
import type { Diagnostic } from '../model/diagnostic';
import type { GeometrySpec, Project, Source } from '../model/project';
import type {
  CompareRequest,
  CompareResult,
  GeoServerOrder,
  GeoServerResult,
  PublishOrder,
  PublishPlan,
  PublishRequest,
  PublishResult,
  ServerInfo,
} from './publishing';
import type { ReportRequest, SpatialPlace } from './report';
import type { Distribution } from '../style/distribution';
import type { StyleNeeds } from '../style/features';
import type { Tally, TallyRequest } from '../style/tally';
import type { MappingJobs } from './mapping';

/** A feature type together with what is needed to find its data. */
export interface TypeInProject {
  project: Project;
  /** The folder that relative source paths start from. */
  baseDir: string;
  typeName: string;
}

export interface ScanResult {
  layers: LayerReport[];
  designs: DesignReport[];
  /** An error for each source that could not be read; the others are still in `layers`. */
  diagnostics: Diagnostic[];
}

export interface LayerName {
  /** What a source gives as its `layer`. */
  name: string;
  title?: string;
}

export interface MapSource {
  /** Its path is absolute. */
  source: Source;
  /** The geometry column to draw. Defaults to the first. */
  column?: string;
  /** The CRS to assume when the source has none. */
  fallback?: Pick<GeometrySpec, 'crs' | 'wkt'>;
}

export interface MapLayerInfo {
  /** In degrees. Absent when there is nothing to draw. */
  bounds?: Bounds;
  /** False when the CRS is unknown: the shapes are then drawn to fit, at no real place. */
  located: boolean;
  diagnostics: Diagnostic[];
}

/** A point on each of a few features from all over a large layer, in degrees. */
export interface FirstPreview {
  name: string;
  /** The shapes in the whole file. */
  count: number;
  points: [longitude: number, latitude: number][];
  bounds: Bounds;
}

/** What the features of a tile carry besides their shapes. */
export interface TileStyling extends TypeInProject {
  needs: StyleNeeds;
  /** Changes when the needs, the design or the rows do. */
  key: string;
}

export interface Tile {
  /** A vector tile with the layers "features" and "anchors", whose ids are row numbers. */
  data: Uint8Array;
  /** Some features were left out because the tile would be too crowded. */
  thinned: boolean;
}

export interface CrsInfo {
  code: string;
  name: string;
  area?: string;
  /** The area of use, in degrees. */
  bounds?: Bounds;
}

export interface FileExport extends Omit<TypeInProject, 'typeName'> {
  /** The id of a target. Its settings are the project's. */
  format: string;
  typeName?: string;
  /** The main file to write. Others are named after it. */
  path: string;
  withData: boolean;
  /** Rows that do not fit go to a file beside the output, instead of stopping the export. */
  keepRejects: boolean;
  /** A loss that only the rows show stops the export too. */
  strict?: boolean;
  /** Files that are never replaced, besides the sources: the project file. */
  protect: string[];
}

/** When `diagnostics` holds an error, nothing was written or replaced. */
export interface FileExportResult {
  files: string[];
  rows: number;
  /** The rows that do not fit: set aside in `rejectsFile`, or the reason for stopping. */
  rejected: number;
  rejectsFile?: string;
  diagnostics: Diagnostic[];
}

export interface Jobs extends MappingJobs {
  /** Profiles every row. A source without a layer stands for all layers of its file or folder. */
  scan(input: {
    sources: Source[];
    sampleRows: number;
    /** Reads the rows of a file that is a design too, as GeoJSON with csWeb types is. */
    dataOnly?: boolean;
  }): ScanResult;
  /** The part of a layer's profile that a second thread makes. */
  profileShare(input: { source: Source; sampleRows: number }): ColumnsProfile;
  /** The layers of a file or an address. Fetches no features of a service. */
  listLayers(input: { source: Source }): LayerName[];
  /** For a database, a GeoServer, or the path of a GeoPackage that need not exist yet. */
  testConnection(input: { address: string }): ServerInfo;
  checkRows(input: TypeInProject): RowCheck;
  /** Checks the rows, and writes the result to a file. */
  checkReport(input: ReportRequest): void;
  /** A finding of a spatial rule; `index` wraps around. Nothing when the rule has none. */
  spatialPlace(input: TypeInProject & { rule: string; index: number }): SpatialPlace | undefined;
  suggest(input: TypeInProject): Suggestion[];

  /** `total` counts the selected rows; `rows` is the stretch asked for. */
  tablePage(input: TypeInProject & { selection: RowSelection; offset: number; limit: number }): {
    total: number;
    rows: DesignedRow[];
  };
  /** Where a row stands in a selection, or -1. */
  tablePosition(input: TypeInProject & { selection: RowSelection; row: number }): number;
  /** The row numbers of a selection, at most `limit` of them. */
  selectedRows(input: TypeInProject & { selection: RowSelection; limit: number }): number[];
  designedRows(input: TypeInProject & { rows: number[] }): DesignedRow[];

  /** Starts the map's worker and loads what it will need. */
  prepareMap(input: object): void;
  /** Nothing for a shapefile that is small, or has no known place on the earth. */
  firstPreview(input: { source: Source }): FirstPreview | undefined;
  mapLayer(input: MapSource): MapLayerInfo;
  /** Rows in `keep` survive thinning. */
  tile(
    input: MapSource & { z: number; x: number; y: number; keep?: number[]; styling?: TileStyling },
  ): Tile;
  /** In degrees; absent when none of the rows has a shape. */
  rowBounds(input: MapSource & { rows: number[] }): { bounds?: Bounds };

  styleTally(input: TypeInProject & { request: TallyRequest }): Tally;
  distribution(input: TypeInProject & { property: string }): Distribution;

  /** Writes any target, all or nothing. */
  exportFiles(input: FileExport): FileExportResult;

  compare(input: CompareRequest): CompareResult;
  /** Changes nothing. */
  planPublish(input: PublishRequest): PublishPlan;
  /** Once cancelled it still ends by itself, and says so if anything stays applied. */
  publish(input: PublishOrder): PublishResult;
  publishGeoServer(input: GeoServerOrder): GeoServerResult;

  /** By code, name or area; the best match first. */
  searchCrs(input: { query: string; limit: number }): CrsInfo[];
  /** The folder of PROJ's grid files. `choose` changes it; null is none. */
  gridFolder(input: { choose?: string | null }): string | undefined;
}

export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = Parameters<Jobs[Name]>[0];
export type JobResult<Name extends JobName> = ReturnType<Jobs[Name]>;

export interface JobContext {
  /** Call it once a batch, with 0 to 1. It throws a JobCancelled once the user has cancelled. */
  progress(fraction: number): void;
}

export type JobHandler<Name extends JobName> = (
  input: JobInput<Name>,
  context: JobContext,
) => Promise<JobResult<Name>>;

export class JobCancelled extends Error {
  override name = 'JobCancelled';
}
