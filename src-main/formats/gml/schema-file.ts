import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Locator } from '../../../src-core/importing/locate';
import { listFiles, withoutExtension } from '../../pipeline/files/folder';
import { contextOf } from '../../pipeline/sources/design-file';

const STANDARD = /^https?:\/\/www\.(?:opengis\.net|w3\.org|isotc211\.org)\//;

/** The XSD that a document names, if that is on disk, or else the one of its own name. */
export async function schemaFileOf(path: string, start: string): Promise<string | undefined> {
  const words = /schemaLocation\s*=\s*["']([^"']*)/i.exec(start)?.[1]?.trim().split(/\s+/) ?? [];
  // Each location follows its namespace.
  const locations = words.filter(
    (word, at) => /\.xsd$/i.test(word) && !STANDARD.test(words[at - 1] ?? ''),
  );
  const locator = new Locator(contextOf(path));
  const names = new Map((await listFiles(dirname(path))).map((name) => [name.toLowerCase(), name]));
  for (const location of [...locations, `${withoutExtension(basename(path))}.xsd`]) {
    const beside = names.get(location.replace(/^\.\//, '').toLowerCase());
    if (beside) return join(dirname(path), beside);
    const isFile = location.startsWith('file:///') && URL.canParse(location);
    const found = await locator.find(isFile ? fileURLToPath(location) : location, path);
    if (found) return found.path;
  }
  return undefined;
}
