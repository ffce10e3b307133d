import { quoteName } from '../../util/quote';
import type { ImportNotes } from '../../importing/notes';
import { hexOf, readColour } from '../../targets/style/colours';
import { orLeftOut, Unreadable } from '../../targets/style/unreadable';
import { childNamed, childrenNamed, type XmlNode } from '../../xml/read';
import { readQgisOperand } from './read-expression';

/** As QGIS converts for SLD: a pixel is 0.28 mm. */
const PIXELS_IN = new Map([
  ['Pixel', 1],
  ['MM', 1 / 0.28],
  ['Point', 25.4 / 72 / 0.28],
  ['Inch', 25.4 / 0.28],
]);

export function rounded(value: number): number {
  return Math.round(100 * value) / 100;
}

/** The settings of an element: its attributes, and its options in the old and the new spelling. */
export class Settings {
  private readonly values: Map<string, string | undefined>;

  constructor(
    readonly node: XmlNode | undefined,
    private readonly notes: ImportNotes,
  ) {
    const listed = [
      ...childrenNamed(node, 'prop'),
      ...childrenNamed(childNamed(node, 'Option'), 'Option'),
    ];
    this.values = new Map(node?.attributes);
    for (const { attributes } of listed)
      this.values.set(
        attributes.get('k') ?? attributes.get('name') ?? '',
        attributes.get('v') ?? attributes.get('value'),
      );
  }

  text(key: string): string | undefined {
    return this.values.get(key) || undefined;
  }

  isOn(key: string): boolean {
    return ['1', 'true'].includes(this.text(key) ?? '');
  }

  isOff(key: string): boolean {
    return ['0', 'false'].includes(this.text(key) ?? '');
  }

  number(key: string): number | undefined {
    return this.numbers(key)[0];
  }

  fraction(key: string): number {
    return Math.max(0, Math.min(1, this.number(key) ?? 1));
  }

  lengths(key: string, unitKey = `${key}_unit`, usualUnit = 'MM'): number[] {
    const unit = this.text(unitKey) ?? usualUnit;
    const lengths = this.numbers(key);
    if (!PIXELS_IN.has(unit) && lengths.some(Boolean))
      this.lost(`The ${key} in the unit ${unit} is read as pixels.`);
    return lengths.map((length) => rounded(length * (PIXELS_IN.get(unit) ?? 1)));
  }

  size(key: string, unitKey?: string, usualUnit?: string): number | undefined {
    return this.lengths(key, unitKey, usualUnit).map(Math.abs)[0];
  }

  /** `faded` is the opacity of the whole that it is part of. */
  colour(key: string, faded = 1): { color?: string; opacity?: number } {
    const text = this.text(key) ?? '0,0,0';
    const channels = /^(\d+),(\d+),(\d+)(?:,(\d+))?/
      .exec(text)
      ?.slice(1)
      .map((one = '255') => Math.min(255, Number(one)));
    const color = channels ? hexOf(channels) : readColour(text);
    if (!color) this.lost(`The colour "${text.slice(0, 60)}" is not understood.`);
    const opacity = rounded((faded * (channels?.[3] ?? 255)) / 255);
    return { color, opacity: opacity < 1 ? opacity : undefined };
  }

  /** Lists the settings that QGIS works out for each feature, except a rotation by one field. */
  rotationField(tag: string, rotationKey?: string): string | undefined {
    const collection = childNamed(childNamed(this.node, tag), 'Option');
    const all = collection?.children.find(
      ({ attributes }) => attributes.get('name') === 'properties',
    );
    let field: string | undefined;
    for (const node of all?.children ?? []) {
      const setting = new Map(
        node.children.map(({ attributes }) => [attributes.get('name'), attributes.get('value')]),
      );
      if (setting.get('active') !== 'true') continue;
      const key = node.attributes.get('name');
      field =
        orLeftOut(this.notes, node, `The data-defined ${key}`, () => {
          const expression = setting.get('expression') ?? quoteName(setting.get('field') ?? '');
          const operand =
            key === rotationKey && !setting.has('transformer') && readQgisOperand(expression);
          if (operand && operand.kind === 'property') return operand.name;
          throw new Unreadable('only a rotation can come from a field');
        }) ?? field;
    }
    return field;
  }

  /** The settings that QGIS 2 works out for each feature. */
  oldDataDefined(): string[] {
    return [...this.values.keys()].flatMap((key) =>
      key.endsWith('_dd_active') && this.isOn(key) ? key.replace('_dd_active', '') : [],
    );
  }

  lost(message: string): void {
    this.notes.lost(this.node, message);
  }

  private numbers(key: string): number[] {
    const numbers = this.text(key)?.split(/[,;]/).map(Number) ?? [];
    if (numbers.every((number) => Math.abs(number) < 1e300)) return numbers;
    this.lost(`The ${key} "${this.text(key)!.slice(0, 60)}" is not a number.`);
    return [];
  }
}
