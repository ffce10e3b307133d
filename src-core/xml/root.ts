const PROLOG = /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^>[]*(?:\[[^]*?\]\s*)?>)/y;
const START_TAG = /\s*<(?:[\w.-]+:)?([\w.-]+)[\s/>]/y;

/** The local name of the root element, from the start of a document and without a parser. */
export function rootNameOf(start: string): string | undefined {
  START_TAG.lastIndex = PROLOG.lastIndex = 0;
  while (PROLOG.test(start)) START_TAG.lastIndex = PROLOG.lastIndex;
  return START_TAG.exec(start)?.[1];
}
