import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../src-core/util/input-error';
import { wholeNumber } from './options';

interface OpenOptions {
  browser?: boolean;
  port?: number;
  open: boolean;
}

export function addOpenCommand(program: Command, commandNames: string[]): void {
  program
    .argument('[file...]', 'a project or data to open in the app')
    .option('--browser', 'serve the app to a browser and print its URL')
    .option('--port <n>', 'the port to serve on (default: a free one)', wholeNumber(65535))
    .option('--no-open', 'do not open the browser')
    .action(async (files: string[], { browser = false, port, open }: OpenOptions) => {
      // A mistyped command arrives here as a file name.
      const missing = files.find((file) => !existsSync(file));
      if (missing !== undefined) {
        const commands = commandNames.join(', ');
        throw new InputError(`"${missing}" is neither a file nor a command (${commands}).`);
      }
      const { launch } = await import('./launch');
      await launch({ files: files.map((file) => resolve(file)), browser, port, open });
    });
}
