// Packs markers and icons into the one picture, with its index, that MapLibre loads them from.
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { PNG } from 'pngjs';
import type { Picture } from '../../src-core/api/api';
import { isAddress } from '../../src-core/targets/style/icons';
import type { Attachment, SpriteImage } from '../../src-core/targets/target';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { ICON_HEIGHT, markerBitmap, markerNamed } from '../../src-core/style/images';
import { requirePackage } from '../system/resources';
import { readPicture } from './pictures';

const PIXEL_RATIO = 2;
const SHEET_WIDTH = 2048;
/** A picture of unknown width is drawn in a box this many times its height, then cropped. */
const WIDEST = 4;

let renderer: Promise<void> | undefined;

/** Screens of both densities get the same sharp sheet. */
export async function spriteFiles(
  stem: string,
  images: SpriteImage[],
  baseDir: string,
  report: (diagnostic: Diagnostic) => void,
): Promise<Attachment[]> {
  const placed: { name: string; bitmap: PNG; x: number; y: number; sdf: boolean }[] = [];
  let [x, y, bottom] = [0, 0, 1];
  for (const { name, picture } of images) {
    try {
      const bitmap =
        picture === undefined ? drawMarker(name) : await drawPicture(await load(picture, baseDir));
      if (x + bitmap.width > SHEET_WIDTH) [x, y] = [0, bottom + 1];
      placed.push({ name, bitmap, x, y, sdf: picture === undefined });
      x += bitmap.width + 1;
      bottom = Math.max(bottom, y + bitmap.height);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `The sprite lacks ${picture?.slice(0, 200)}. ${error.message}`;
      report({ code: 'missing-attachment', severity: 'warning', message, path: '' });
    }
  }
  const sheet = new PNG({ width: y > 0 ? SHEET_WIDTH : x + 1, height: bottom });
  const entries = placed.map(({ name, bitmap, ...place }) => {
    const { width, height } = bitmap;
    PNG.bitblt(bitmap, sheet, 0, 0, width, height, place.x, place.y);
    return [name, { ...place, width, height, pixelRatio: PIXEL_RATIO }];
  });
  const index = `${JSON.stringify(Object.fromEntries(entries), undefined, 2)}\n`;
  const png = PNG.sync.write(sheet);
  return [stem, `${stem}@2x`].flatMap((name) => [
    { name: `${name}.json`, content: index },
    { name: `${name}.png`, content: png },
  ]);
}

function drawMarker(name: string): PNG {
  const { width, height, data } = markerBitmap(markerNamed(name)!);
  const bitmap = new PNG({ width, height });
  bitmap.data.set(data);
  return bitmap;
}

async function load(picture: string, baseDir: string): Promise<Picture> {
  const [, mediaType, base64] = /^data:(image\/[\w+]+);base64,(.*)/s.exec(picture) ?? [];
  if (mediaType) return { mediaType, bytes: Buffer.from(base64!, 'base64') };
  if (isAddress(picture) || /^[\\/]{2}/.test(picture))
    throw new InputError('An export fetches nothing. Save it beside the project.');
  return readPicture(resolve(baseDir, picture));
}

async function drawPicture({ bytes, mediaType }: Picture): Promise<PNG> {
  renderer ??= readFile(requirePackage.resolve('@resvg/resvg-wasm/index_bg.wasm')).then(initWasm);
  await renderer;

  const height = PIXEL_RATIO * ICON_HEIGHT;
  const box = `width="${WIDEST * height}" height="${height}"`;
  const image = `<image ${box} href="data:${mediaType};base64,${Buffer.from(bytes).toString('base64')}"/>`;
  const drawn = new Resvg(`<svg xmlns="http://www.w3.org/2000/svg" ${box}>${image}</svg>`).render();
  const wide = PNG.sync.read(Buffer.from(drawn.asPng()));

  let margin = wide.width;
  for (let at = 0; at < wide.width * height; at++) {
    const column = at % wide.width;
    if (wide.data[4 * at + 3]) margin = Math.min(margin, column, wide.width - 1 - column);
  }
  if (margin === wide.width)
    throw new InputError('It is empty or cannot be drawn. Save it as PNG.');
  const bitmap = new PNG({ width: wide.width - 2 * margin, height });
  PNG.bitblt(wide, bitmap, margin, 0, bitmap.width, height, 0, 0);
  return bitmap;
}
