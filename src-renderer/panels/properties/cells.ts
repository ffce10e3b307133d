// The keys of a spreadsheet. A cell that is reached by a key has all its text selected, so typing
// replaces it; F2 or a click puts the caret in the text, and then the arrows move the caret.
import { hasCommandKey } from '../../ui/keys';

export function isEditingText(target: EventTarget | null): boolean {
  if (!(target instanceof HTMLInputElement) || target.type !== 'text') return false;
  return target.selectionStart !== 0 || target.selectionEnd !== target.value.length;
}

/** How far a key moves, if it does. */
export function moveFor(
  event: KeyboardEvent,
  pageSize: number,
): { lines: number; columns: number } | undefined {
  if (event.altKey) return undefined;
  const far = hasCommandKey(event) ? Infinity : 1;
  const isFree = !isEditingText(event.target);
  const lines = new Map([
    ['ArrowDown', far],
    ['ArrowUp', -far],
    ['PageDown', pageSize],
    ['PageUp', -pageSize],
    ['Enter', event.shiftKey ? -1 : 1],
    ['End', isFree ? Infinity : 0],
    ['Home', isFree ? -Infinity : 0],
  ]).get(event.key);
  if (lines) return { lines, columns: 0 };
  const columns = event.key === 'ArrowRight' ? 1 : event.key === 'ArrowLeft' ? -1 : 0;
  return columns && isFree && !event.shiftKey ? { lines: 0, columns } : undefined;
}

/** Returns whether it took the key. A letter on a select opens it and changes nothing yet. */
export function startEditing(event: KeyboardEvent): boolean {
  const { target, key } = event;
  if (target instanceof HTMLSelectElement) {
    const isLetter = /^\S$/u.test(key) && !event.ctrlKey && !event.metaKey;
    if (!isLetter && key !== 'F2') return false;
    event.preventDefault();
    // Chromium has it from 121; before that, Space opens the list.
    if ('showPicker' in HTMLSelectElement.prototype) target.showPicker();
    return true;
  }
  if (key !== 'F2') return false;
  const name = (target as Element).closest('tr')?.querySelector<HTMLInputElement>('input.input');
  name?.focus();
  name?.setSelectionRange(name.value.length, name.value.length);
  return true;
}

/** With a `step`, cells that have nothing to change are passed over in that direction. */
export function focusCell(row: HTMLTableRowElement | null, column: number, step = 0): void {
  const cell = row?.cells[column];
  if (!cell) return;
  const control = cell.querySelector<HTMLElement>(':is(button, input, select):enabled');
  if (!control) return focusCell(row, step ? column + step : 0, step);
  control.focus({ preventScroll: step === 0 });
  if (control instanceof HTMLInputElement && control.type === 'text') control.select();
}
