const IS_MAC = navigator.userAgent.includes('Mac');

/** A shortcut as this system spells it. */
export function spell(shortcut: string): string {
  return IS_MAC
    ? shortcut.replace('CmdOrCtrl+', '⌘').replace('Shift+', '⇧').replace('Alt+', '⌥')
    : shortcut.replace('CmdOrCtrl', 'Ctrl');
}

export function hasCommandKey(event: KeyboardEvent | MouseEvent): boolean {
  return IS_MAC ? event.metaKey : event.ctrlKey;
}
