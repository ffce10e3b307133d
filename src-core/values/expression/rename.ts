import type { NameSpan } from '../format/template';
import {
  childrenOf,
  fixedKey,
  leafText,
  parseExpression,
  propertyNames,
  textOf,
  type Node,
} from './syntax';
import { TOTAL_FUNCTIONS } from './totals';

/** Where an expression names properties; `renameSpans` rewrites them. Throws on bad syntax. */
export function expressionSpans(text: string): NameSpan[] {
  const { root, starts } = parseExpression(text);
  const spans: NameSpan[] = [];

  const addSpan = (leaf: Node, names: string[], isQuoted: boolean): void => {
    const start = starts.get(leaf)!;
    const end = start + leafText(leaf)!.length;
    if (isQuoted) spans.push({ names, start, end, spell: (name) => quoted(name, text[start]!) });
    else spans.push({ names, start: text.lastIndexOf('.', start), end, spell: memberAccess });
  };

  const visit = (node: Node): void => {
    childrenOf(node).forEach(visit);
    if (node.type === 'MemberExpression' && fixedKey(node) !== undefined) {
      const names = propertyNames(node);
      if (names) addSpan(node.property as Node, names, node.computed);
    }
    if (node.type === 'CallExpression' && TOTAL_FUNCTIONS.has(String(node.callee.name))) {
      for (const argument of node.arguments) {
        const name = textOf(argument);
        if (name !== undefined) addSpan(argument as Node, [name], true);
      }
    }
  };
  visit(root);
  return spans;
}

function memberAccess(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${quoted(name, "'")}]`;
}

function quoted(name: string, quote: string): string {
  return quote + name.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`) + quote;
}
