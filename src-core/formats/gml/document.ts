import { COLLECTION } from '../xsd/collection';
import type { Schema } from '../xsd/schema';
import { escapeAttribute } from '../../xml/print';

/** What stands before and after the features. `schemaFile` is the name of the XSD beside it. */
export function frameOf({ version, namespace }: Schema, schemaFile: string): [string, string] {
  const { prefix } = namespace;
  const uri = escapeAttribute(namespace.uri);
  const location = encodeURIComponent(schemaFile.replace(/\p{Surrogate}/gu, '_'));
  const attributes = [
    `xmlns:${prefix}="${uri}"`,
    `xmlns:gml="${version.uri}"`,
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"',
    `xsi:schemaLocation="${uri} ${location}"`,
    ...(version.id === '2' ? [] : ['gml:id="collection"']),
  ];
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<${prefix}:${COLLECTION}\n    ${attributes.join('\n    ')}>`,
    // GML 2 demands it.
    ...(version.id === '2'
      ? ['  <gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>']
      : []),
  ];
  return [`${lines.join('\n')}\n`, `</${prefix}:${COLLECTION}>\n`];
}
