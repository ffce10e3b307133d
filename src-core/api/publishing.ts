// What the window and the command line ask of servers, and what they get back.
import type { Comparison, Risk } from '../compare/comparison';
import type { Diagnostic } from '../model/diagnostic';
import type { Project, Source } from '../model/project';

/**
 * Thrown when a server wants a password that is not known, or refuses the one that is.
 * The caller asks the user, calls `setPassword` with this address, and tries again.
 */
export class PasswordNeeded extends Error {
  override name = 'PasswordNeeded';

  constructor(
    message: string,
    readonly address: string,
  ) {
    super(message);
  }
}

export interface ServerInfo {
  /** Such as "PostgreSQL 15.8 with PostGIS 3.3". */
  description: string;
  diagnostics: Diagnostic[];
}

/** What to do with a table that already has rows. */
export type LoadMode = 'append' | 'replace' | 'update';

export type VerifyMode = 'exact' | 'tolerance' | 'normalised' | 'topological';

export interface PublishRequest {
  project: Project;
  baseDir: string;
  /** A postgresql:// or mysql:// URL without a password, or the absolute path of a GeoPackage. */
  address: string;
  /** Defaults to all types. */
  typeNames?: string[];
  withData: boolean;
  mode?: LoadMode;
}

export interface PublishStep {
  featureType: string;
  message: string;
  risk: Risk;
  /** The live rows that would break it, for a step that needs a check. */
  offendingRows?: number;
}

export interface PublishPlan {
  comparison: Comparison;
  /** Empty when the server already has this design. */
  steps: PublishStep[];
  /** What will run, as a script. */
  sql: string;
  /** Where the tables are, such as "the schema public of the database gis". */
  place?: string;
  tables: {
    featureType: string;
    table: string;
    exists: boolean;
    hasRows: boolean;
    hasSource: boolean;
    /** How many rows a replace deletes. */
    deletedRows?: number;
  }[];
  /** Rows are to be loaded into a table that has some, and no mode was chosen. */
  needsMode: boolean;
  /** A step drops values, or the mode replaces rows. */
  losesData: boolean;
  /** What the server cannot hold. An error stops the publish. */
  diagnostics: Diagnostic[];
  /** Differs when the steps do, so that what is applied is what was shown. */
  fingerprint: string;
}

export interface PublishOrder extends PublishRequest {
  allowDataLoss: boolean;
  /** Refuses when the plan is no longer this one. */
  fingerprint?: string;
  verify?: { mode: VerifyMode; tolerance?: number };
}

/** With an error in `diagnostics`, these say exactly what was applied: normally nothing. */
export interface PublishResult {
  applied: string[];
  loaded: { featureType: string; table: string; rows: number; verified: boolean }[];
  diagnostics: Diagnostic[];
}

export interface GeoServerOrder extends Pick<PublishRequest, 'project' | 'baseDir' | 'typeNames'> {
  /** The address of GeoServer, with a user name and no password. */
  address: string;
  workspace: string;
  /** The PostGIS database that holds the tables. Without it, a GeoPackage is made and uploaded. */
  database?: string;
  /** Where GeoServer reaches that database, as host:port, if not where this machine does. */
  databaseHost?: string;
  /** Only says what would be done. */
  dryRun: boolean;
}

export interface GeoServerResult {
  steps: string[];
  layers: { featureType: string; name: string; wms: string; wfs: string }[];
  diagnostics: Diagnostic[];
}

/** The older side of a comparison: a project file, anything importable, or a database. */
export interface CompareRequest extends Pick<PublishRequest, 'project' | 'baseDir'> {
  older: Source;
  /** Also writes the migration, in this SQL. */
  dialect?: string;
}

export interface CompareResult extends Comparison {
  script?: { sql: string; diagnostics: Diagnostic[] };
}
