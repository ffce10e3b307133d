const STEPS = {
  vertical: new Map([
    ['ArrowUp', -1],
    ['ArrowDown', 1],
  ]),
  horizontal: new Map([
    ['ArrowLeft', -1],
    ['ArrowRight', 1],
  ]),
};

export function arrowStep(event: KeyboardEvent, direction: keyof typeof STEPS): number {
  return STEPS[direction].get(event.key) ?? 0;
}

/** Lets the arrow keys walk through the items inside the element that handles the event. */
export function moveFocus(
  event: KeyboardEvent,
  direction: keyof typeof STEPS,
  selector = 'button:enabled',
): HTMLElement | undefined {
  const step = arrowStep(event, direction);
  if (!step || !(event.currentTarget instanceof HTMLElement)) return undefined;
  event.preventDefault();
  event.stopPropagation();
  const items = [...event.currentTarget.querySelectorAll<HTMLElement>(selector)];
  const current = items.findIndex((item) => item === document.activeElement);
  const next = items.at((current + step) % items.length);
  next?.focus();
  return next;
}

/** A field hands over its text when it loses focus, which a shortcut or native menu does not do. */
export function commitFocusedField(): void {
  const field = document.activeElement;
  if (field instanceof HTMLElement && field.dataset.uncommitted) {
    field.blur();
    field.focus();
  }
}
