import { Color } from '@maplibre/maplibre-gl-style-spec';

export function hexOf(channels: readonly number[]): string {
  const pairs = channels
    .slice(0, 3)
    .map((channel) => Math.round(channel).toString(16).padStart(2, '0'));
  return `#${pairs.join('')}`;
}

/** Reads #RGB, #RRGGBB, 0xRRGGBB and the names of CSS. */
export function readColour(text: string): string | undefined {
  const colour = Color.parse(text.replace(/^(?:0x)?(?=[\da-f]{6}$)/i, '#'));
  return colour?.a === 1 ? hexOf(colour.rgb.map((channel) => 255 * channel)) : undefined;
}
