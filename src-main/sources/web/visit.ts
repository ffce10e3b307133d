// Finds out what is at an address: a service and its layers, or a file, which is then downloaded.
import { existsSync, statSync } from 'node:fs';
import { open, readFile, rename, writeFile, mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { unescape } from 'node:querystring';
import { InputError } from '../../../src-core/util/input-error';
import { rootNameOf } from '../../../src-core/xml/root';
import { FILE_FORMATS } from '../../formats/registry';
import { SCHEMA_READERS } from '../../../src-core/formats/registry';
import { lastingFolder, scratchPath } from '../../system/scratch';
import { extensionOf, withoutExtension } from '../../pipeline/files/folder';
import { startOfXml } from '../../pipeline/encoding/xml-text';
import { describeArcGis, isArcGisAddress } from '../../services/arcgis/read';
import { nameOfAddress, publicAddress } from '../../services/web/address';
import {
  download,
  isWebPage,
  MB,
  MOST_ANSWER_MB,
  Refused,
  refuseException,
} from '../../services/web/http';
import {
  COLLECTIONS_PATH,
  describeOgcApi,
  describePages,
  isLandingPage,
} from '../../services/ogcapi/read';
import { parameterOf, safeFileName, type Service } from '../../services/web/service';
import { describeWfs } from '../../services/wfs/read';

/** One look at an address. All that is fetched for it stays the same until the next look. */
export type Visit = { home: string; folder: string } & ({ service: Service } | { path: string });

type Found = { service: Service } | { file: string };

const NOTE_FILE = 'visit.json';
const MOST_FILE_MB = 4096;
/** Listing the layers, previewing them and correcting a guess need only one download. */
const FRESH_MS = 5 * 60_000;
const ACCEPT = 'application/json, application/geo+json;q=0.9, */*;q=0.8';
const EXTENSIONS: string[] = [...FILE_FORMATS, ...SCHEMA_READERS].flatMap(
  ({ extensions }) => extensions,
);
const ZIPPED = { spreadsheetml: 'xlsx', kmz: 'kmz' };

/** With `fresh`, an earlier visit counts only if it was a moment ago. */
export async function visit(url: string, { fresh = false } = {}): Promise<Visit> {
  const home = publicAddress(url);
  let turn = 0;
  while (existsSync(scratchPath([home, turn + 1]))) turn++;
  const last = statSync(scratchPath([home, turn]), { throwIfNoEntry: false });
  if (fresh && last && Date.now() - last.mtimeMs > FRESH_MS) turn++;

  const folder = await lastingFolder([home, turn], async (staged) =>
    writeFile(join(staged, NOTE_FILE), JSON.stringify(await explore(home, staged))),
  );
  const found = JSON.parse(await readFile(join(folder, NOTE_FILE), 'utf8')) as Found;
  return { home, folder, ...('file' in found ? { path: join(folder, found.file) } : found) };
}

async function explore(home: string, folder: string): Promise<Found> {
  const { pathname } = new URL(home);
  if (isArcGisAddress(home)) return { service: await describeArcGis(home) };
  const isSchema = parameterOf(home, 'request')?.toLowerCase() === 'describefeaturetype';
  const isWfs =
    parameterOf(home, 'service')?.toUpperCase() === 'WFS' ||
    parameterOf(home, 'typename', 'typenames');
  if (isWfs && !isSchema) return { service: await describeWfs(home) };
  const isFileName = EXTENSIONS.includes(extensionOf(pathname));
  if (COLLECTIONS_PATH.test(pathname) && (!isFileName || /\.(?:geo)?json$/.test(pathname))) {
    try {
      const service = await describeOgcApi(home);
      if (!isFileName || service.layers.length > 0) return { service };
    } catch (error) {
      // A plain file may lie in a folder called "collections".
      if (!isFileName || !(error instanceof InputError)) throw error;
    }
  }

  try {
    return await fetchFile(home, folder);
  } catch (error) {
    if (!(error instanceof Refused) || isFileName || isSchema) throw error;
    // The bare address of a service answers with an error or a web page.
    for (const describe of [describeWfs, describeOgcApi]) {
      try {
        return { service: await describe(home) };
      } catch (other) {
        if (!(other instanceof Refused)) throw other;
      }
    }
    throw error;
  }
}

async function fetchFile(home: string, folder: string): Promise<Found> {
  const url = new URL(home);
  const path = join(folder, 'download');
  const handle = await open(path, 'w');
  const headers = await download({ home, url, accept: ACCEPT }, MOST_FILE_MB, (bytes) =>
    handle.appendFile(bytes),
  ).finally(() => handle.close());

  const { start } = startOfXml(path);
  const root = rootNameOf(start);
  refuseException(start, home);
  if (root === 'WFS_Capabilities' && extensionOf(url.pathname) !== 'xml')
    return { service: await describeWfs(home) };
  if (isLandingPage(start)) return { service: await describeOgcApi(home) };
  if (isWebPage(start) || /Capabilities$/.test(root ?? '')) {
    throw new Refused(
      `${nameOfAddress(home)} is a web page, not data. Give the address of a WFS, of OGC API Features, of an ArcGIS FeatureServer or MapServer, or of the file itself.`,
    );
  }

  const offered = /filename\*?=(?:UTF-8'')?"?([^";]+)/i.exec(
    headers.get('content-disposition') ?? '',
  )?.[1];
  let name = safeFileName(unescape(basename(offered ?? url.pathname)));
  if (/^\s*\{/.test(start) && statSync(path).size <= MOST_ANSWER_MB * MB) {
    const service = describePages(home, withoutExtension(name), await readFile(path));
    if (service) return { service };
  }
  // Every other kind of file is told by its content.
  if (start.startsWith('PK\x03') && !EXTENSIONS.includes(extensionOf(name))) {
    const type = headers.get('content-type') ?? '';
    name += `.${Object.entries(ZIPPED).find(([part]) => type.includes(part))?.[1] ?? 'zip'}`;
  }
  await mkdir(join(folder, 'file'));
  await rename(path, join(folder, 'file', name));
  return { file: join('file', name) };
}
