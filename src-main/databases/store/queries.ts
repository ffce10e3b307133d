import type { Bounds } from '../../../src-core/geometry/bounds';
import type { AttributeType } from '../../../src-core/data/batch/column-builder';
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import type { LiveColumn, LiveTable } from '../schema/live-table';

/** The SQL about one geometry column. */
export interface ShapeSql {
  /** As WKB, east before north. */
  wkb: string;
  /** Such as MULTIPOLYGON or ST_MultiPolygon. */
  kind: string;
  srid: string;
  /** Holds for an empty shape too. */
  isFilled: string;
  hasZ: string;
  hasM: string;
  /** West, south, east and north. */
  sides: string[];
  /** Absent where the server cannot tell. */
  mayBeInvalid?: string;
  meets(box: Bounds, srid: number): string;
}

/** Where the SQL for reading differs between servers. */
export interface Queries {
  dialect: Dialect;
  /** Its rows change whenever those of any table may have. */
  version: string;
  /** The column as a value that compares like those of its type: text by code point. */
  value(reference: string, type: AttributeType, column: LiveColumn): string;
  /** For a server that would take a date and time literal as text. */
  datetime?(literal: string): string;
  text(value: string): string;
  /** For sorting as people expect. */
  natural(text: string): string;
  lowered(text: string): string;
  /** Holds for a value that the server allows and the type does not, such as NaN. */
  misfit(value: string, type: AttributeType): string | undefined;
  /** The digits of a decimal before and after its point. */
  digits(value: string): [whole: string, fraction: string];
  /** A number or a date as a double. */
  position(value: string, type: AttributeType): string;
  shape(reference: string, column: LiveColumn): ShapeSql;
  /** What stands after FROM to read the rows of a table and not those of its subtypes. */
  ownRows?(quotedName: string, table: LiveTable): string;
  /** Gives one row that says why a table's reader may not see all: `isFiltered`, `children`. */
  unseenRows?(quotedName: string): string;
  /** What orders the rows of a table "t" without a key, where there is such a thing. */
  physicalOrder(table: LiveTable): string | undefined;
}
