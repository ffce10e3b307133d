// Finds the files that a schema names: beside it, through an XML catalog, in a copy of the
// publisher's folder tree, or on the web when the user asked for that.
// https://www.oasis-open.org/committees/download.php/14809/xml-catalogs.html
import { InputError } from '../util/input-error';
import { dirname, relative, resolve } from '../util/path';
import { readXml, type XmlNode } from '../xml/read';
import type { ReadContext, TextFile } from './reader';

/** Addresses that start with `address` are at `target`. */
interface Rewrite {
  address: string;
  target: string;
}

const ADDRESS = /^https?:\/\//i;
const MOST_FOLDERS_UP = 6;
const MOST_CATALOGS = 50;
/** The attributes of a catalog's entries that hold the address and where it leads. */
const ENTRIES = new Map([
  ['system', ['systemId', 'uri']],
  ['uri', ['name', 'uri']],
  ['rewriteSystem', ['systemIdStartString', 'rewritePrefix']],
  ['rewriteURI', ['uriStartString', 'rewritePrefix']],
]);

export function isAddress(location: string): boolean {
  return ADDRESS.test(location);
}

export class Locator {
  private catalog: Promise<Rewrite[]> | undefined;
  /** The folders that turned out to be copies of a web site. */
  private readonly copies: Rewrite[] = [];

  constructor(private readonly context: ReadContext) {}

  /** `isIt` tells the wanted file from another of the same name. */
  async find(
    location: string,
    from: string,
    isIt: (text: string) => boolean = () => true,
  ): Promise<TextFile | undefined> {
    const { context } = this;
    const canResolve = isAddress(from) && URL.canParse(location, from);
    const wanted = canResolve ? new URL(location, from).href : location;
    const start = isAddress(from) ? (context.path ?? '') : from;
    if (!isAddress(wanted)) {
      const name = wanted.split('/').at(-1)!;
      return (await context.include?.(wanted, start)) ?? context.include?.(name, start);
    }
    return (
      (await this.inCatalog(wanted, start)) ??
      (await this.inTree(wanted, start, isIt)) ??
      context.fetch?.(wanted)
    );
  }

  /** Where a file is published, if it lies in a copy of the site that its namespace names. */
  addressOf(path: string, namespace: string): string | undefined {
    const hostOf = (address: string): string | undefined => address.split('/')[2];
    for (const { address, target } of this.copies) {
      const rest = relative(target, path);
      if (hostOf(address) === hostOf(namespace) && rest !== '' && !rest.startsWith('..')) {
        return address.replace(/\/?$/, '/') + encodeURI(rest);
      }
    }
    return undefined;
  }

  private async inCatalog(address: string, from: string): Promise<TextFile | undefined> {
    for (const entry of await (this.catalog ??= this.readCatalogs())) {
      if (!address.startsWith(entry.address)) continue;
      const found = await this.context.include?.(
        entry.target + address.slice(entry.address.length),
        from,
      );
      if (!found) continue;
      this.copies.push(entry);
      return found;
    }
    return undefined;
  }

  /** Tries the end of the address, the longest first, in the folders above the file. */
  private async inTree(
    address: string,
    from: string,
    isIt: (text: string) => boolean,
  ): Promise<TextFile | undefined> {
    const steps = address.replace(/[?#].*/, '').split('/');
    if (steps.includes('..')) return undefined;
    for (let first = 2; first < steps.length; first++) {
      const rest = steps.slice(first).join('/');
      // A bare name says too little to look for it elsewhere.
      const mostUp = first === steps.length - 1 ? 0 : MOST_FOLDERS_UP;
      for (let up = 0; up <= mostUp; up++) {
        const found = await this.context.include?.('../'.repeat(up) + rest, from);
        if (!found || !isIt(found.text)) continue;
        const target = resolve(dirname(from), '../'.repeat(up));
        if (mostUp > 0) this.copies.push({ address: steps.slice(0, first).join('/'), target });
        return found;
      }
    }
    return undefined;
  }

  /** Those that the user named and each catalog.xml above the file; the longest address first. */
  private async readCatalogs(): Promise<Rewrite[]> {
    const { path = '', catalogs = [] } = this.context;
    const above = Array.from({ length: MOST_FOLDERS_UP + 1 }, (_, up) =>
      resolve(dirname(path), `${'../'.repeat(up)}catalog.xml`),
    );
    const paths = new Set([...catalogs, ...above]);
    const rewrites: Rewrite[] = [];
    const visit = ({ name, attributes, children }: XmlNode, folder: string): void => {
      const placed = (target: string): string =>
        resolve(folder, target.replace(/^file:\/\/(?:\/(?=\w:))?/, '')) +
        (target.endsWith('/') ? '/' : '');
      const [address, target] = (ENTRIES.get(name) ?? []).map((key) => attributes.get(key));
      if (address && target) rewrites.push({ address, target: placed(target) });
      const next = name === 'nextCatalog' && attributes.get('catalog');
      if (next && paths.size < MOST_CATALOGS) paths.add(placed(next));
      for (const entry of children) visit(entry, folder);
    };
    for (const catalog of paths) {
      try {
        const file = await this.context.include?.(catalog, path);
        if (file) visit(readXml(file.text, catalog), dirname(catalog));
      } catch (error) {
        // A catalog.xml that nobody named may be something else entirely.
        if (!(error instanceof InputError) || catalogs.includes(catalog)) throw error;
      }
    }
    return rewrites.sort((a, b) => b.address.length - a.address.length);
  }
}
