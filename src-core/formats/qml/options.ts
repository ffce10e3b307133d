// QGIS keeps maps and lists of settings as nested Option elements.
import { element } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { childrenNamed, type XmlNode } from '../../xml/read';

type Setting = string | number | boolean | undefined | Setting[] | Options;
export interface Options {
  [name: string]: Setting;
}

export function optionOf(value: Setting, name?: string): XmlElement | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== 'object') {
    const numeric = Number.isInteger(value) && Math.abs(Number(value)) < 2 ** 31 ? 'int' : 'double';
    const type =
      typeof value === 'string' ? 'QString' : typeof value === 'boolean' ? 'bool' : numeric;
    return element('Option', [], { name, type, value: String(value) });
  }
  const members = Array.isArray(value)
    ? value.map((one) => optionOf(one))
    : Object.entries(value).map(([key, one]) => optionOf(one, key));
  return element('Option', members, { name, type: Array.isArray(value) ? 'List' : 'Map' });
}

/** The member of a map that has this name. */
export function optionNamed(map: XmlNode | undefined, name: string): XmlNode | undefined {
  return childrenNamed(map, 'Option').find(({ attributes }) => attributes.get('name') === name);
}
