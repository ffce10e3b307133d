import { createReadStream } from 'node:fs';
import { Zip, ZipDeflate } from 'fflate';
import { InputError } from '../../../src-core/util/input-error';
import type { OutputFile } from './output-file';

const LARGEST_ZIP = 2 ** 32 - 1;

/** `members` are paths by their name in the zip. `tick` may cancel. */
export async function writeZip(
  output: OutputFile,
  members: ReadonlyMap<string, string>,
  tick: () => void,
): Promise<void> {
  // The library would catch what its callback throws, so the file is written outside it.
  const pending: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    pending.push(chunk);
  });
  const drain = (): void => {
    for (const chunk of pending.splice(0)) output.write(chunk);
    if (output.size > LARGEST_ZIP) {
      throw new InputError('The zip would be larger than 4 GB. Export without zipping.');
    }
  };
  for (const [name, path] of members) {
    const member = new ZipDeflate(name, { level: 3 });
    // A fixed local time, so that the same files give the same zip.
    member.mtime = new Date(2000, 0, 1);
    zip.add(member);
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      member.push(chunk as Buffer);
      drain();
      tick();
    }
    member.push(new Uint8Array(0), true);
  }
  zip.end();
  drain();
}
