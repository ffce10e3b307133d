// Coordinate systems from and to PROJJSON: https://proj.org/specifications/projjson.html
import type { GeometrySpec } from '../../../src-core/model/project';
import { findCrs, wktOf } from '../../crs/catalog';
import { assumedCrs, identifyCrs, unknownCrs, type CrsFinding } from '../../crs/identify';
import { Gdal } from '../gdal/gdal';

interface Identifier {
  authority?: string;
  code?: string | number;
}

class Converter extends Gdal {
  /** Nothing for a definition that PROJ does not understand. */
  wktOf(definition: string): string | undefined {
    const system = this.call('OSRNewSpatialReference', 0);
    const result = this.call('malloc', 4);
    const isRefused =
      this.call('OSRSetFromUserInput', system, this.allocate(definition)) ||
      this.call('OSRExportToWkt', system, result);
    return isRefused ? undefined : this.runtime.UTF8ToString(this.runtime.HEAPU32[result / 4]!);
  }

  /** gdal3.js exports no function for this, but it describes the system of a layer in PROJJSON. */
  projjsonOf(name: string): object | undefined {
    const crs = { type: 'name', properties: { name } };
    const layer = JSON.stringify({ type: 'FeatureCollection', crs, features: [] });
    const [field] = this.describe(this.open(layer, 'GeoJSON', [])).layers[0]!.geometryFields;
    return (field as { coordinateSystem?: { projjson?: object } }).coordinateSystem?.projjson;
  }
}

// GDAL would read a deprecated code as its successor.
const startConverter = (): Converter => new Converter({ OSR_USE_NON_DEPRECATED: 'NO' });

/** Nothing where the system is unknown. */
export function projjsonOf({ crs, wkt }: Partial<GeometrySpec>): object | undefined {
  const entry = crs === undefined ? undefined : findCrs(crs);
  const definitions = entry ? [entry.code, wktOf(entry)] : wkt ? [wkt] : [];
  if (definitions.length === 0) return undefined;
  const converter = startConverter();
  const known = definitions.find((definition) => converter.wktOf(definition));
  return known === undefined ? undefined : converter.projjsonOf(known);
}

/** Takes PROJJSON, or a code or WKT, which early files and Parquet's own types have. */
export function crsOf(stated: unknown, origin: string): CrsFinding {
  if (stated === undefined) {
    return assumedCrs('EPSG:4326', `${origin} names no coordinate system, which means WGS 84.`)!;
  }
  if (typeof stated === 'string') return identifyCrs(stated.replace(/^srid:/i, ''), origin);
  if (stated === null) return unknownCrs(`${origin} says that its coordinate system is unknown.`);
  const { id, ids } = stated as { id?: Identifier; ids?: Identifier[] };
  for (const one of [id, ids].flat()) {
    const code = `${one?.authority}:${one?.code}`;
    if (findCrs(code)) return identifyCrs(code, origin);
  }
  const wkt = startConverter().wktOf(JSON.stringify(stated));
  if (wkt) return identifyCrs(wkt, origin);
  return unknownCrs(`The coordinate system in ${origin} is not valid PROJJSON.`);
}
