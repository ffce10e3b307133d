// PROJ, through the functions of GDAL that gdal3.js exports:
// https://gdal.org/en/stable/api/ogr_srs_api.html
import { GdalRuntime, PROJ_FOLDER } from './gdal-runtime';
import { gridFiles } from './grids';

export interface Points {
  xy: Float64Array;
  z?: Float64Array;
}

/** One of GDAL's coordinate transformations, which may choose an operation for each point. */
export interface Transformer {
  /** NaN for a point that it does not cover. Adds the names of the operations it used to `used`. */
  convert(points: Points, used?: Set<string>): Points;
}

const GRID_FOLDER = '/grids';
const POINTS_AT_ONCE = 16_384;
const EAST_FIRST = 0;
const OPERATION_CHOSEN = 'PROJ: Using coordinate operation ';
const OPERATION_FAILED = 'PROJ: Did not result in valid result';
/**
 * PROJ logs the operation only where it has a choice, and gdal3.js exports no function that gives
 * it. These offsets lead to its name in the pinned build: OGRProjCT.m_pj, PJ.iso_obj, then the
 * private data, name, private data and description of that object. The tests fail if they move.
 */
const PATH_TO_NAME = [120, 528, 16, 0, 16];
const NAME_OFFSET = 64;

let running: { grids: string; proj: Proj } | undefined;

/** Starts PROJ on first use, and again when the user's grid files have changed. */
export function loadProj(): Proj {
  const files = gridFiles();
  const grids = JSON.stringify([...files]);
  if (running?.grids !== grids) running = { grids, proj: new Proj(files) };
  return running.proj;
}

class Proj extends GdalRuntime {
  private readonly transformers = new Map<string, Transformer | undefined>();
  /** Room for x, y and z, one axis after the other. */
  private readonly buffer = this.call('malloc', 3 * 8 * POINTS_AT_ONCE);

  constructor(grids: Map<string, string>) {
    super({
      // Ours comes first: the user's folder may hold the database of another version of PROJ.
      PROJ_DATA: `${PROJ_FOLDER}:${GRID_FOLDER}`,
      PROJ_NETWORK: 'OFF',
      PROJ_DEBUG: '2',
      CPL_DEBUG: 'PROJ',
      // GDAL would read a deprecated code as its successor, whose axes may differ.
      OSR_USE_NON_DEPRECATED: 'NO',
    });
    for (const [name, path] of grids) this.show(path, `${GRID_FOLDER}/${name}`);
  }

  /** Each side lists codes or WKT for one system; the first that PROJ understands counts. */
  transformer(from: string[], to: string[]): Transformer | undefined {
    const key = JSON.stringify([from, to]);
    if (!this.transformers.has(key)) {
      const [source, target] = [this.system(from), this.system(to)];
      const handle =
        source && target && this.call('OCTNewCoordinateTransformation', source, target);
      for (const system of [source, target]) this.call('OSRDestroySpatialReference', system);
      this.takeMessages();
      this.transformers.set(key, handle ? this.transformerOf(handle) : undefined);
    }
    return this.transformers.get(key);
  }

  private system(definitions: string[]): number {
    const system = this.call('OSRNewSpatialReference', 0);
    for (const definition of definitions) {
      const text = this.allocate(definition);
      const error = this.call('OSRSetFromUserInput', system, text);
      this.call('free', text);
      if (error) continue;
      this.call('OSRSetAxisMappingStrategy', system, EAST_FIRST);
      return system;
    }
    this.call('OSRDestroySpatialReference', system);
    return 0;
  }

  private transformerOf(handle: number): Transformer {
    let current = this.onlyOperationOf(handle);
    const convert: Transformer['convert'] = (points, used) => {
      const count = points.xy.length / 2;
      const result = { xy: new Float64Array(2 * count), z: points.z && new Float64Array(count) };
      // PROJ logs only a change of operation, so the first point goes alone to learn its own.
      for (let start = 0, end = 1; start < count; start = end, end += POINTS_AT_ONCE) {
        const converted = this.run(handle, points, result, start, Math.min(end, count));
        const names = start > 0 ? [current] : [];
        for (const message of this.takeMessages()) {
          if (message.startsWith(OPERATION_FAILED)) names.pop();
          if (!message.startsWith(OPERATION_CHOSEN)) continue;
          current = message.slice(OPERATION_CHOSEN.length);
          names.push(current);
        }
        if (converted > 0) for (const name of [...names, current]) used?.add(name);
      }
      return result;
    };
    return { convert };
  }

  /** Returns how many of the points it could convert. */
  private run(handle: number, from: Points, to: Points, start: number, end: number): number {
    const count = end - start;
    const xs = this.buffer / 8;
    const ys = xs + count;
    const zs = ys + count;
    let heap = this.runtime.HEAPF64;
    for (let at = 0; at < count; at++) {
      heap[xs + at] = from.xy[2 * (start + at)]!;
      heap[ys + at] = from.xy[2 * (start + at) + 1]!;
      // A missing height must not cost a point its place.
      heap[zs + at] = from.z?.[start + at] || 0;
    }
    this.call('OCTTransform', handle, count, 8 * xs, 8 * ys, 8 * zs);
    heap = this.runtime.HEAPF64;
    let converted = 0;
    for (let at = 0, point = start; at < count; at++, point++) {
      const isCovered = Number.isFinite(heap[xs + at]! + heap[ys + at]!);
      to.xy[2 * point] = isCovered ? heap[xs + at]! : NaN;
      to.xy[2 * point + 1] = isCovered ? heap[ys + at]! : NaN;
      if (to.z) to.z[point] = Number.isNaN(from.z![point]) ? NaN : heap[zs + at]!;
      if (isCovered) converted++;
    }
    return converted;
  }

  /** Empty where PROJ has a choice, and where GDAL needs no PROJ, as for Web Mercator. */
  private onlyOperationOf(handle: number): string {
    const wordAt = (pointer: number): number => this.runtime.HEAPU32[pointer / 4] ?? 0;
    const owner = PATH_TO_NAME.reduce((at, offset) => at && wordAt(at + offset), handle);
    if (!owner) return '';
    // A short std::string holds its characters itself. The top bit marks one that points to them.
    const name = owner + NAME_OFFSET;
    return this.runtime.UTF8ToString(wordAt(name + 8) >>> 31 ? wordAt(name) : name);
  }
}
