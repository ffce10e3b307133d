import type { Diagnostic, Fix } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { Property } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';

export function error(code: string, path: Pointer, message: string, ...fixes: Fix[]): Diagnostic {
  return { code, severity: 'error', message, path, ...(fixes.length > 0 && { fixes }) };
}

export function warning(code: string, path: Pointer, message: string, ...fixes: Fix[]): Diagnostic {
  return { ...error(code, path, message, ...fixes), severity: 'warning' };
}

/** Sets a value, or removes it when there is none. */
export function fix(label: string, path: Pointer, value?: unknown): Fix {
  return { label, changes: [value === undefined ? { path } : { path, value }] };
}

/**
 * The path of the first of these keys that the property writes itself. With none, a fault among
 * them lies in its shared type and is reported there.
 */
export function ownPath(
  property: ResolvedProperty,
  ...keys: (keyof Property)[]
): Pointer | undefined {
  const key = keys.find((one) => property.declared[one] !== undefined);
  return key && `${property.path}/${key}`;
}
