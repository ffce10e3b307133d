import { open } from 'node:fs/promises';

const SNIFFED_BYTES = 65_536;

export async function isProjectFile(path: string): Promise<boolean> {
  if (/\.ftype\.json$/i.test(path)) return true;
  try {
    const handle = await open(path);
    const { buffer } = await handle
      .read(Buffer.alloc(SNIFFED_BYTES), 0, SNIFFED_BYTES, 0)
      .finally(() => handle.close());
    // Without its zero bytes, UTF-16 reads as well as UTF-8 does.
    const start = buffer.toString('latin1').replaceAll('\0', '');
    return /^\W*\{/.test(start) && /"formatVersion"\s*:|"featureTypes"\s*:\s*\[/.test(start);
  } catch {
    // A folder or a missing file: the stores open the one and explain the other.
    return false;
  }
}
