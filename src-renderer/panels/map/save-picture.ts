import type { Map as MapLibre } from 'maplibre-gl';
import type { ResolvedType } from '../../../src-core/model/resolve';
import { legendOf, linesInUse } from '../../../src-core/style/legend';
import type { Tally } from '../../../src-core/style/tally';
import { titleOf } from '../../../src-core/values/format/present';
import { doc } from '../../state/document.svelte';
import { saveOutput } from '../../flows/saving';
import { view } from '../../state/view.svelte';
import { drawSwatch, swatchSize } from '../symbols/draw-swatch';

const MARGIN = 8;
const LINE_HEIGHT = 19;
const FONT = "12px 'Inter Variable', sans-serif";

/** The map as it is on screen, with the legend of a type and the credits of other people's pictures. */
export async function savePicture(
  map: MapLibre,
  type: ResolvedType | undefined,
  tally: Tally | undefined,
  credits: string,
): Promise<void> {
  // WebGL keeps its picture only until the browser has shown it.
  map.redraw();
  const { width, height, clientWidth, clientHeight } = map.getCanvas();
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d')!;
  context.drawImage(map.getCanvas(), 0, 0);
  context.scale(width / clientWidth, height / clientHeight);
  context.textBaseline = 'middle';
  context.font = FONT;

  if (credits) {
    const wide = Math.min(clientWidth, context.measureText(credits).width + MARGIN);
    context.fillStyle = '#ffffffd0';
    context.fillRect(clientWidth - wide, 0, wide, LINE_HEIGHT);
    context.fillStyle = '#1b2228';
    context.fillText(credits, clientWidth - wide + MARGIN / 2, LINE_HEIGHT / 2, wide - MARGIN);
  }
  if (type) drawLegend(context, type, tally, clientHeight);
  const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, 'image/png'));
  if (blob)
    await saveOutput(
      type?.name ?? doc.project.name,
      'png',
      new Uint8Array(await blob.arrayBuffer()),
    );
}

function drawLegend(
  context: CanvasRenderingContext2D,
  type: ResolvedType,
  tally: Tally | undefined,
  bottom: number,
): void {
  const { heading, lines } = legendOf(type, doc.project.legends, view.locale);
  if (lines.length < 2) return;
  const title = [titleOf(type, view.locale), heading].filter(Boolean).join(': ');
  const all = lines.flatMap(({ symbolizers }) => symbolizers);
  const rows = linesInUse(lines, tally).map((line) => ({
    ...line,
    size: swatchSize(line.symbolizers, all),
  }));
  context.font = `600 ${FONT}`;
  const widths = rows.map(
    ({ label, size }) => size.width + MARGIN + context.measureText(label).width,
  );
  const width = Math.max(context.measureText(title).width, ...widths) + 2 * MARGIN;
  const height = rows.reduce((sum, { size }) => sum + size.height + 3, LINE_HEIGHT + 2 * MARGIN);

  const shrink = Math.min(1, (bottom - 2 * MARGIN) / height);
  context.transform(shrink, 0, 0, shrink, MARGIN, bottom - MARGIN - shrink * height);
  context.fillStyle = '#fffffff0';
  context.fill(new Path2D(`M0 0h${width}v${height}H0z`));
  context.fillStyle = '#1b2228';
  context.fillText(title, MARGIN, MARGIN + LINE_HEIGHT / 2 - 2);
  context.font = FONT;
  let top = MARGIN + LINE_HEIGHT;
  for (const { label, symbolizers, size } of rows) {
    context.drawImage(drawSwatch(type, symbolizers, size), MARGIN, top, size.width, size.height);
    context.fillText(label, 2 * MARGIN + size.width, top + size.height / 2);
    top += size.height + 3;
  }
}
