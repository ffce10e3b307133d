import { checkValue } from '../../constraints/check-value';
import { designValue } from '../../constraints/constraint';
import { compareValues, convertValue, keyOf } from '../../values/convert';
import { patternProblem } from '../../values/pattern';
import type { Diagnostic } from '../../model/diagnostic';
import type { Scalar } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { takesConstraint, TYPED_CONSTRAINTS, VALUE_KEYS } from '../../constraints/table';
import { error, fix, ownPath, warning } from './finding';

export function unsuitableConstraints({
  declared,
  name,
  path,
  type,
}: ResolvedProperty): Diagnostic[] {
  const unsuitable = TYPED_CONSTRAINTS.filter(
    (key) => key in declared && declared[key] !== undefined && !takesConstraint(type, key),
  );
  return unsuitable.map((key) =>
    warning(
      'unsuitable-constraint',
      `${path}/${key}`,
      `"${key}" has no effect on "${name}", which is ${type}. Remove it or change the type.`,
      fix(`Remove "${key}"`, `${path}/${key}`),
    ),
  );
}

export function badRange(property: ResolvedProperty): Diagnostic[] {
  const { name, type, min, max, declared } = property;
  if ((declared.min ?? declared.max) === undefined || !takesConstraint(type, 'min')) return [];
  const unreadable = (['min', 'max'] as const).flatMap((key) => {
    const result = convertValue(declared[key] ?? null, type);
    if (declared[key] === undefined || result.ok) return [];
    const path = `${property.path}/${key}`;
    return error(
      'bad-bound',
      path,
      `The ${key} of "${name}" does not fit type ${type}. ${result.reason}`,
      fix(`Remove ${key}`, path),
    );
  });
  const [low, high] = [designValue(min, type), designValue(max, type)];
  if (low === null || high === null || compareValues(low, high, type) <= 0) return unreadable;
  const changes = [
    { path: `${property.path}/min`, value: max },
    { path: `${property.path}/max`, value: min },
  ];
  const message = `The min of "${name}", ${min}, is above its max, ${max}, so no value fits. Change one.`;
  return [
    error('min-above-max', ownPath(property, 'min', 'max')!, message, {
      label: 'Swap min and max',
      changes,
    }),
  ];
}

export function badOccurs(property: ResolvedProperty): Diagnostic[] {
  const { name, minOccurs = 0, maxOccurs = 1 } = property;
  const path =
    maxOccurs !== 'unbounded' &&
    minOccurs > maxOccurs &&
    ownPath(property, 'minOccurs', 'maxOccurs');
  if (!path) return [];
  const message = `"${name}" needs at least ${minOccurs} values but allows at most ${maxOccurs}. Change minOccurs or maxOccurs.`;
  return [
    error(
      'min-occurs-above-max',
      path,
      message,
      fix(`Allow ${minOccurs} values`, `${property.path}/maxOccurs`, minOccurs),
    ),
  ];
}

export function badScale(property: ResolvedProperty): Diagnostic[] {
  const { name, scale = 0, precision = Infinity } = property;
  const path = scale > precision && ownPath(property, 'scale', 'precision');
  if (!path) return [];
  const message = `"${name}" has ${scale} digits after the point but only ${precision} in all. Raise precision or lower scale.`;
  return [
    error(
      'scale-above-precision',
      path,
      message,
      fix(`Set precision to ${scale}`, `${property.path}/precision`, scale),
    ),
  ];
}

export function badPattern({ declared, name, path }: ResolvedProperty): Diagnostic[] {
  const problem = declared.pattern === undefined ? undefined : patternProblem(declared.pattern);
  return problem
    ? [
        error(
          'bad-pattern',
          `${path}/pattern`,
          `The pattern of "${name}" cannot be used. ${problem}`,
        ),
      ]
    : [];
}

export function badDefault(property: ResolvedProperty): Diagnostic[] {
  if (property.default === undefined || !takesConstraint(property.type, 'default')) return [];
  const path = ownPath(property, 'default', 'values', ...VALUE_KEYS);
  const problem = path && misfit(property, property.default);
  if (!problem) return [];
  const fixes = property.declared.default === undefined ? [] : [fix('Remove the default', path)];
  return [
    error(
      'bad-default',
      path,
      `The default of "${property.name}", ${JSON.stringify(property.default)}, does not fit. ${problem}`,
      ...fixes,
    ),
  ];
}

export function badCodes(property: ResolvedProperty): Diagnostic[] {
  const { name, type, declared } = property;
  // A property may narrow a shared list by a range or pattern, so only a list's owner is checked.
  if (!declared.values || !takesConstraint(type, 'values')) return [];
  const unlisted = { ...property, values: undefined };
  const seen = new Set<string>();
  return declared.values.flatMap(({ value }, index) => {
    const key = keyOf(designValue(value, type) ?? value, type);
    const isRepeated = seen.has(key);
    seen.add(key);
    const problem = isRepeated ? 'is listed twice. Remove one.' : misfit(unlisted, value);
    if (!problem) return [];
    const path = `${property.path}/values/${index}`;
    const message = `The code ${JSON.stringify(value)} of "${name}" ${isRepeated ? '' : 'does not fit. '}${problem}`;
    return error(
      isRepeated ? 'duplicate-code' : 'bad-code',
      path,
      message,
      fix('Remove the code', path),
    );
  });
}

export function badGeometry({
  type,
  geometry,
  declared,
  sharedPath,
  name,
  path,
}: ResolvedProperty): Diagnostic[] {
  if (type !== 'geometry' || (sharedPath && !declared.geometry)) return [];
  if (!geometry) {
    return [
      error(
        'missing-geometry',
        path,
        `"${name}" does not say what kind of shape it holds. Choose a geometry type.`,
        fix('Allow every kind of shape', `${path}/geometry`, { type: 'Geometry' }),
      ),
    ];
  }
  if (geometry.crs !== undefined) return badCrs(geometry.crs, `${path}/geometry/crs`);
  if (geometry.wkt !== undefined) return [];
  return [
    warning(
      'unknown-crs',
      `${path}/geometry`,
      `The coordinate system of "${name}" is unknown, so its features cannot be placed on the earth. Choose a CRS.`,
    ),
  ];
}

export function badCrs(crs: string, path: string): Diagnostic[] {
  if (/^(?:(?:EPSG|ESRI):[1-9]\d*(?:\+[1-9]\d*)?|(?!EPSG|ESRI)[A-Z][A-Z\d_]*:[\w.]+)$/.test(crs))
    return [];
  const number = /^\s*(?:.*epsg.*\W|epsg)?([1-9]\d{3,5})\s*$/i.exec(crs.slice(0, 200))?.[1];
  const fixes = number ? [fix(`Change to EPSG:${number}`, path, `EPSG:${number}`)] : [];
  return [
    error('bad-crs', path, `"${crs}" is not a CRS code. Write it like "EPSG:4326".`, ...fixes),
  ];
}

function misfit(property: ResolvedProperty, value: Scalar): string | undefined {
  return checkValue({ ...property, list: false }, value)[0]?.message;
}
