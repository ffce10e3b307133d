import type { JobContext } from '../../../src-core/api/jobs';
import { DATABASES } from '../../../src-core/model/address';
import { EXIT } from './exit';

const SCHEMES = Object.values(DATABASES).flatMap(({ schemes }) => schemes);
const PASSWORD_IN_ADDRESS = new RegExp(
  String.raw`((?:${SCHEMES.join('|')}|https?)://?[^\s:/@]*):[^\s/]*(?=@)`,
  'gi',
);

const CLEAR_LINE = '\r\u001b[K';

/** Names and values come from files: their control characters must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '\ufffd');
}

/** One line on stderr. */
export function printNote(text: string): void {
  // A message may repeat an argument, which may be an address with its password.
  const shown = text.replace(PASSWORD_IN_ADDRESS, '$1');
  process.stderr.write(`${printable(shown)}\n`);
}

/** A reader such as `head` may stop listening, which is no failure. */
export function surviveClosedPipes(): void {
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    printNote(`ftstudio: The output could not be written: ${error.message}`);
    process.exitCode = EXIT.badInput;
  });
}

/** Runs a job, with its progress on stderr when that is a terminal. */
export async function withProgress<Result>(
  label: string,
  job: (context: JobContext) => Promise<Result>,
): Promise<Result> {
  let shown: number | undefined;
  const progress = (fraction: number): void => {
    const percent = Math.floor(fraction * 100);
    if (!process.stderr.isTTY || percent === shown) return;
    shown = percent;
    process.stderr.write(`${CLEAR_LINE}${label} ${percent}%`);
  };
  try {
    return await job({ progress });
  } finally {
    if (shown !== undefined) process.stderr.write(CLEAR_LINE);
  }
}

/** Rows of cells as aligned lines. */
export function formatTable(rows: string[][]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  }
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}
