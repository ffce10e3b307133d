import type { BigIntStats } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import { guardOf } from '../../sources/protection';
import { writeAtomically } from '../../system/atomic-write';
import type { Input } from './input';

/** The file that -o names; "-" stands for stdout. */
export function outputFile(option: string | undefined): string | undefined {
  if (option === '') throw new InputError('-o needs the name of a file.');
  return option === '-' ? undefined : option;
}

/** The folder that source paths in a written project start from. */
export function folderOf(output: string): string {
  return dirname(resolve(output));
}

/** Refuses an output that is the project file or any file of its sources, under whatever name. */
export async function protectInput(output: string | undefined, input: Input): Promise<void> {
  const existing = output === undefined ? undefined : await statOf(output);
  if (output === undefined || !existing) return;
  if (existing.isDirectory()) throw new InputError(`${output} is a folder. Give -o a file name.`);

  (await guardOf(input.project, input.baseDir, filesOfInput(input)))(output);
}

/** What a project was read from, besides the sources that it names. */
export function filesOfInput({ file, designFiles }: Input): string[] {
  return file ? [file.path] : (designFiles ?? []);
}

/** To the file, all or nothing, or else to stdout. */
export async function writeResult(text: string, output?: string): Promise<void> {
  if (output === undefined) {
    process.stdout.write(text);
    return;
  }
  // A pipe or device such as /dev/null is written to; replacing it would destroy it.
  const isDevice = (await statOf(output))?.isFile() === false;
  await (isDevice ? writeFile(output, text) : writeAtomically(output, text));
}

export function statOf(path: string): Promise<BigIntStats | undefined> {
  return stat(path, { bigint: true }).catch(() => undefined);
}
