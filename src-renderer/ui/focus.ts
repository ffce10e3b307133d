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

const lastFocused = new WeakMap<Element, HTMLElement>();
const FOCUSABLE =
  ':is(button, input, select, textarea):enabled:not([tabindex="-1"]), [tabindex="0"]';
const PREFERRED = '[aria-current], [aria-selected="true"]:is(button), tr [tabindex="0"], canvas';

/** Goes to the next or previous element marked data-region, to where the focus last was in it. */
export function focusNextRegion(step: 1 | -1): void {
  const isShown = (element: HTMLElement): boolean => element.offsetParent !== null;
  const regions = [...document.querySelectorAll<HTMLElement>('[data-region]')].filter(isShown);
  const focused = document.activeElement as HTMLElement;
  const from = focused.closest<HTMLElement>('[data-region]');
  if (from) lastFocused.set(from, focused);
  const index = from ? regions.indexOf(from) + step : Math.min(step, 0);
  const region = regions.at(index % regions.length);
  if (!region) return;
  const candidates = [
    lastFocused.get(region) ?? [],
    ...[PREFERRED, FOCUSABLE].map((kind) => [...region.querySelectorAll<HTMLElement>(kind)]),
  ];
  candidates
    .flat()
    .find((each) => isShown(each) && each.closest('[data-region]') === region)
    ?.focus();
}
