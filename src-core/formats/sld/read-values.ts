import type { Ramp, Symbolizer, VendorOptions } from '../../model/symbolizer';
import type { ImportNotes } from '../../importing/notes';
import { readColour } from '../../targets/style/colours';
import { childNamed, childrenNamed, textIn, type XmlNode } from '../../xml/read';

export type Look = Omit<Symbolizer, 'kind'>;
type Parameters = Map<string, XmlNode>;

/** Reads the values in an SLD, and lists each one that the model has no place for. */
export class ValueReader {
  constructor(private readonly notes: ImportNotes) {}

  /** Lists the children that have none of these names. */
  expect(node: XmlNode | undefined, ...names: string[]): void {
    for (const child of node?.children ?? [])
      if (!names.includes(child.name)) this.notes.lost(child, `${child.name} is left out.`);
  }

  number(node: XmlNode | undefined, low = -Infinity, high = Infinity): number | undefined {
    return this.constant(node, (text) => {
      const value = Number(text.replace(/px$/, ''));
      return Number.isFinite(value) && value >= low && value <= high ? value : undefined;
    });
  }

  colour(node: XmlNode | undefined): Look {
    const colorRamp = rampIn(node, 'color');
    return colorRamp ? { colorRamp } : { color: this.constant(node, readColour) };
  }

  size(node: XmlNode | undefined): Look {
    const sizeRamp = rampIn(node, 'size');
    return sizeRamp ? { sizeRamp } : { size: this.number(node, 0) };
  }

  word<Word extends string>(node: XmlNode | undefined, words: readonly Word[]): Word | undefined {
    return this.constant(node, (text) =>
      words.find((word) => word === text.toLowerCase().replace('mitre', 'miter')),
    );
  }

  constant<T>(node: XmlNode | undefined, read: (text: string) => T | undefined): T | undefined {
    if (!node) return undefined;
    const what = node.attributes.get('name') ?? node.name;
    const computed = node.children.find(({ name }) => name !== 'Literal');
    const text = textIn(node).trim();
    const value = computed || text === '' ? undefined : read(text);
    const how = computed && (computed.attributes.get('name') ?? computed.name);
    if (how)
      this.notes.lost(
        node,
        `The ${what} is worked out with ${how}; the default is used in its place.`,
      );
    else if (value === undefined && text)
      this.notes.lost(
        node,
        `The ${what} "${text.slice(0, 60)}" is not understood; the default is used in its place.`,
      );
    return value;
  }

  parameters(node: XmlNode | undefined, known: string[]): Parameters {
    this.expect(node, 'CssParameter', 'SvgParameter');
    const values: Parameters = new Map();
    for (const child of childrenNamed(node, 'CssParameter', 'SvgParameter')) {
      const name = child.attributes.get('name') ?? '';
      if (known.includes(name) && !values.has(name)) values.set(name, child);
      else
        this.notes.lost(
          child,
          `The ${values.has(name) ? 'further ' : ''}parameter ${name} is left out.`,
        );
    }
    return values;
  }
}

export function vendorOptionsIn(node: XmlNode): VendorOptions | undefined {
  const options = childrenNamed(node, 'VendorOption').map((option): [string, string] => [
    option.attributes.get('name') ?? '',
    textIn(option).trim(),
  ]);
  return options.length > 0 ? Object.fromEntries(options) : undefined;
}

export function propertyIn(node: XmlNode | undefined): string | undefined {
  return (
    (node?.children.length === 1 && textIn(childNamed(node, 'PropertyName')).trim()) || undefined
  );
}

/** GeoServer's Interpolate function, or the element of that name in Symbology Encoding. */
function rampIn(parameter: XmlNode | undefined, key: 'color' | 'size'): Ramp | undefined {
  const node = parameter?.children[0];
  if (!node || (node.attributes.get('name') ?? node.name).toLowerCase() !== 'interpolate')
    return undefined;
  const [subject, ...rest] = node.children;
  const property = subject?.name === 'PropertyName' ? textIn(subject).trim() : propertyIn(subject);
  const texts = rest
    .flatMap((part) => (part.name === 'InterpolationPoint' ? part.children : part))
    .map((part) => textIn(part).trim())
    .filter((text) => !/^(?:colou?r|numeric|linear)$/i.test(text));
  const stops = texts.flatMap((text, at) => {
    if (at % 2) return [];
    const output = texts[at + 1] ?? '';
    const size = Number(output || NaN);
    return {
      value: Number(text),
      [key]: key === 'color' ? readColour(output) : size >= 0 && size < Infinity ? size : undefined,
    };
  });
  const isSound = stops.every(
    (stop, at) =>
      Number.isFinite(stop.value) &&
      stop[key] !== undefined &&
      (at === 0 || stop.value > stops[at - 1]!.value),
  );
  const isLinear = (node.attributes.get('mode') ?? 'linear') === 'linear';
  return property && isSound && isLinear && stops.length > 1 ? { property, stops } : undefined;
}
