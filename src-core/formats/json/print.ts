import type { Scalar } from '../../model/project';

/** A number written with exactly these digits, which a JavaScript number could not keep. */
export class Digits {
  constructor(readonly text: string) {}
}

/** A Map holds users' names: it keeps their order and takes "__proto__" as any other. */
export type Json = Scalar | null | Digits | Json[] | Map<string, Json> | Schema;

export interface Schema {
  [keyword: string]: Json | undefined;
}

const LONGEST_INLINE = 72;

/** Indented JSON, with short lists and objects on one line. */
export function printJson(value: Json, indent = ''): string {
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (value instanceof Digits) return value.text;

  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const members: string[] = [];
  if (isList) {
    for (const item of value) members.push(printJson(item, inner));
  } else {
    for (const [key, member] of value instanceof Map ? value : Object.entries(value)) {
      if (member !== undefined) members.push(`${JSON.stringify(key)}: ${printJson(member, inner)}`);
    }
  }
  if (members.length === 0) return isList ? '[]' : '{}';

  const width = members.reduce((sum, member) => sum + member.length + 2, indent.length);
  if (width <= LONGEST_INLINE && !members.some((member) => member.includes('\n'))) {
    return isList ? `[${members.join(', ')}]` : `{ ${members.join(', ')} }`;
  }
  const body = `\n${inner}${members.join(`,\n${inner}`)}\n${indent}`;
  return isList ? `[${body}]` : `{${body}}`;
}
