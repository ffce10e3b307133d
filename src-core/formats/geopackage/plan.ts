// What a design becomes in a GeoPackage, as plain data. Names are final but unquoted.
import type { GeometrySpec, ReferentialActions } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { Rules } from '../../constraints/effective';
import type { ExportPlan } from '../../targets/target';
import type { RowRule } from '../../constraints/rules';

export interface GeopackagePlan extends ExportPlan {
  /** A table for each type, followed by one for each of its further geometries. */
  tables: GpkgTable[];
}

export interface GpkgTable {
  name: string;
  type: ResolvedType;
  /** The INTEGER PRIMARY KEY. Without a property, rows are numbered from 1. */
  key: { name: string; property?: ResolvedProperty };
  /** In the order of the design, with the geometry and a key that is a property among them. */
  columns: GpkgColumn[];
  shape?: GpkgColumn & { spec: GeometrySpec };
  indexes: GpkgIndex[];
  /** Those over several columns. */
  foreignKeys: GpkgForeignKey[];
  ruleChecks?: GpkgRuleCheck[];
  /** For a further geometry: the table of the type, whose key it shares. */
  owner?: GpkgTable;
}

export interface GpkgColumn {
  name: string;
  property: ResolvedProperty;
  storage: 'integer' | 'real' | 'text' | 'blob' | 'shape';
  sqlType: string;
  /** Empty for a list or an object, which is JSON text. */
  rules: Rules;
  /** The name of its code list or range in gpkg_data_column_constraints. */
  domain?: string;
  refersTo?: { table: string; column: string } & ReferentialActions;
}

export interface GpkgForeignKey extends ReferentialActions {
  columns: string[];
  table: string;
  targets: string[];
}

export interface GpkgRuleCheck {
  name: string;
  source: RowRule;
  condition: string;
}

export interface GpkgIndex {
  name: string;
  columns: string[];
  unique: boolean;
}
