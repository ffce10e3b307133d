import { COMMAND_IDS, type CommandId } from '../../src-core/api/commands';
import { attempt } from '../dialogs/ask';
import { doc } from '../state/document.svelte';
import { commitFocusedField } from '../ui/focus';

export interface Command {
  run(): unknown;
  /** Defaults to "while a project is open". */
  enabled?(): boolean;
}

let commands: Record<CommandId, Command>;

/** Commands open panels, and panels run commands, so the app hands them over when it starts. */
export function defineCommands(table: Record<CommandId, Command>): void {
  commands = table;
}

export function isEnabled(id: CommandId): boolean {
  return commands[id].enabled?.() ?? doc.id !== undefined;
}

export function enabledCommands(): CommandId[] {
  return COMMAND_IDS.filter(isEnabled);
}

export function runCommand(id: CommandId): void {
  commitFocusedField();
  if (isEnabled(id)) void attempt(commands[id].run);
}
