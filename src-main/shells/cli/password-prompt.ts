import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { PasswordNeeded } from '../../../src-core/api/publishing';
import { printNote } from './terminal';

/** Reads a password without showing it. Gives none where there is no terminal to ask on. */
export async function askPassword({ message }: PasswordNeeded): Promise<string | undefined> {
  if (!process.stdin.isTTY || !process.stderr.isTTY) return undefined;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: nowhere, terminal: true });
  printNote(message);
  process.stderr.write('Password: ');
  const password = await new Promise<string | undefined>((resolve) => {
    lines.once('line', resolve).once('close', () => resolve(undefined));
  });
  lines.close();
  process.stderr.write('\n');
  return password || undefined;
}
