import { Command, CommanderError } from 'commander';
import { messageOf } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { version } from '../../../package.json';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { passwordVariableOf, promptForPasswordsWith } from '../../databases/connection/passwords';
import { EXIT, Refusal } from './exit';
import { addOpenCommand } from './open';
import { askPassword } from './password-prompt';
import { printNote, surviveClosedPipes } from './terminal';

type AddCommand = (program: Command) => void;

const COMMANDS: Record<string, () => Promise<AddCommand>> = {
  inspect: async () => (await import('./inspect')).addInspectCommand,
  import: async () => (await import('./import')).addImportCommand,
  check: async () => (await import('./check')).addCheckCommand,
  export: async () => (await import('./export')).addExportCommand,
  diff: async () => (await import('./diff')).addDiffCommand,
  publish: async () => (await import('./publish')).addPublishCommand,
  schema: async () => (await import('./schema')).addSchemaCommand,
};

/** Loading a command takes time, so those that the arguments cannot mean are left out. */
function commandsFor(args: string[]): string[] {
  const names = Object.keys(COMMANDS);
  if (names.includes(args[0] ?? '')) return args.slice(0, 1);
  const wantsHelp = args.some((arg) => ['help', '--help', '-h'].includes(arg));
  return names.filter((name) => wantsHelp || args.includes(name));
}

async function run(args: string[]): Promise<void> {
  const program = new Command('ftstudio')
    .description('Design feature types, check them against real data and export them.')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  addOpenCommand(program, Object.keys(COMMANDS));
  for (const name of commandsFor(args)) (await COMMANDS[name]!())(program);
  await program.helpCommand(true).parseAsync(args, { from: 'user' });
}

function exitCodeAfter(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;

  const isExpected = error instanceof InputError || error instanceof Refusal;
  printNote(`ftstudio: ${messageOf(error)}`);
  if (error instanceof PasswordNeeded) {
    printNote(`Give the password in the variable ${passwordVariableOf(error.address)}.`);
  } else if (!isExpected && process.env.FTSTUDIO_DEBUG) console.error(error);
  return error instanceof Refusal ? EXIT.problems : EXIT.badInput;
}

surviveClosedPipes();
promptForPasswordsWith(askPassword);
run(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = exitCodeAfter(error);
});
