import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { openZip } from '../../pipeline/sources/zip';

/** Unpacks the chosen entries under numbers, so that no name in the zip reaches the disk. */
export async function unzip(
  path: string,
  folder: string,
  choose: (names: string[]) => string[],
): Promise<Map<string, string>> {
  const zip = await openZip(path);
  const files = new Map<string, string>();
  try {
    for (const name of choose(zip.names)) {
      const [entry, file] = [await zip.open(name), join(folder, `entry-${files.size}`)];
      const content = createReadStream('', { fd: entry.descriptor, start: 0, autoClose: false });
      await pipeline(content, createWriteStream(file)).finally(() => entry.close());
      files.set(name, file);
    }
    return files;
  } finally {
    zip.close();
  }
}
