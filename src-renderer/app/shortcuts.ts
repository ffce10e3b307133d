import { COMMAND_IDS, COMMANDS, type CommandId } from '../../src-core/api/commands';
import { focusNextRegion } from '../ui/focus';
import { hasCommandKey, spell } from '../ui/keys';
import { runCommand } from '../flows/commands';
import { dialogs } from '../state/dialogs.svelte';

export function shortcutOf(id: CommandId): string | undefined {
  const { shortcut } = COMMANDS[id];
  return shortcut && spell(shortcut);
}

/** Runs in the capture phase, so that the JSON editor shares the document's undo history. */
export function handleShortcut(event: KeyboardEvent): void {
  if (event.key === 'F6' && dialogs.stack.length === 0) {
    event.preventDefault();
    return focusNextRegion(event.shiftKey ? -1 : 1);
  }
  if (!hasCommandKey(event) || event.altKey || dialogs.stack.length > 0) return;
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const pressed = `CmdOrCtrl+${event.shiftKey ? 'Shift+' : ''}${key}`;
  const id =
    pressed === 'CmdOrCtrl+Y'
      ? 'redo'
      : COMMAND_IDS.find((each) => COMMANDS[each].shortcut === pressed);
  if (!id || ((id === 'undo' || id === 'redo') && undoesByItself(event.target))) return;
  event.preventDefault();
  event.stopPropagation();
  runCommand(id);
}

/** Typing that is not in the document is undone by its own field. */
function undoesByItself(target: EventTarget | null): boolean {
  return (
    target instanceof HTMLElement &&
    target.matches('[data-uncommitted], [data-own-undo], .find-widget textarea')
  );
}
