import type { Pointer } from '../../../src-core/model/pointer';
import { arrowStep, commitFocusedField } from '../../ui/focus';
import { duplicate, moveBy, remove } from '../../state/editing';
import { hasCommandKey } from '../../ui/keys';

/** Move, duplicate and delete, alike for types and properties. Returns whether it took the key. */
export function handleItemKey(event: KeyboardEvent, paths: Pointer[]): boolean {
  const action = actionFor(event, paths);
  if (!action) return false;
  event.preventDefault();
  event.stopPropagation();
  commitFocusedField();
  action();
  return true;
}

function actionFor(event: KeyboardEvent, paths: Pointer[]): (() => void) | undefined {
  const only = paths.length === 1 ? paths[0] : undefined;
  const step = arrowStep(event, 'vertical');
  if (only && event.altKey && step) return () => moveBy(only, step);
  if (only && hasCommandKey(event) && event.key.toLowerCase() === 'd') return () => duplicate(only);

  const inText = event.target instanceof HTMLInputElement && event.target.type === 'text';
  if (event.key === 'Delete' && !inText && paths.length > 0) return () => remove(paths);
  return undefined;
}
