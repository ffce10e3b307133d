// The words that QGIS has for what the model calls otherwise.
import type { Symbolizer } from '../../model/symbolizer';

export const SHAPE_NAMES: Record<NonNullable<Symbolizer['shape']>, string> = {
  circle: 'circle',
  square: 'square',
  triangle: 'triangle',
  star: 'star',
  cross: 'cross_fill',
  x: 'cross2',
};

/** By `layerGeometryType`. */
export const LAYER_SHAPES = ['point', 'line', 'polygon'] as const;

export const PLACEMENT = { overPoint: 1, parallel: 2, curved: 3, horizontal: 4 };
export const LINE_SIDE = { on: 1, above: 2, below: 4 };
export const BOLD_WEIGHT = 75;

/** The oldest QGIS that reads everything written here. */
export const QGIS_VERSION = '3.22.0';

/** The bits of a field's `constraints`, and the strengths of each. */
export const CONSTRAINT = { notNull: 1, unique: 2, expression: 4 };
export const STRENGTH = { hard: 1, soft: 2 };

/** Stands for no value in a value map. */
export const NULL_CODE = '{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}';

/** The upper end of a spin box where the design sets none. */
export const OPEN_RANGE = { int16: 32_767, int32: 2_147_483_647, decimal: 1e15 };

/** A QGIS file does not state the types of fields, so each widget records that of the design. */
export const DESIGN_OPTION = 'ftstudio';

/** Math functions that have a counterpart in QGIS, with its name. */
export const MATH_NAMES = new Map([
  ...'abs floor ceil sqrt exp log10 sin cos tan asin acos atan atan2 min max'
    .split(' ')
    .map((name) => [name, name] as const),
  ['log', 'ln'],
]);
export const METHOD_NAMES = new Map([
  ['toUpperCase', 'upper'],
  ['toLowerCase', 'lower'],
  ['trim', 'trim'],
  ['toString', 'to_string'],
]);
