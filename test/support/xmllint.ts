import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { corpusPath } from './corpus';

/** What xmllint holds against these documents, or '' if nothing. */
export function xmllint(schemaFile: string, ...documents: string[]): string {
  const { status, stderr, error } = spawnSync(
    'xmllint',
    ['--nonet', '--noout', '--huge', '--schema', schemaFile, ...documents],
    {
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      env: { ...process.env, XML_CATALOG_FILES: corpusPath('inspire/catalog.xml') },
    },
  );
  if (error) throw error;
  return status === 0 ? '' : stderr.replace(/^.*(?: validates|Skipping import.*)\n/gm, '');
}

/**
 * Validates GML documents of one version, each against the XSD beside it. Compiling GML is slow,
 * so one schema imports them all: each must have a namespace of its own.
 */
export function validateGml(documents: string[]): string {
  const imports = documents.map((document) => {
    const schema = document.replace(/gml$/, 'xsd');
    const namespace = /targetNamespace=("[^"]*")/.exec(readFileSync(schema, 'utf8'))![1];
    return `<import namespace=${namespace} schemaLocation="${schema}"/>`;
  });
  const all = `${documents[0]}.all.xsd`;
  writeFileSync(
    all,
    `<schema xmlns="http://www.w3.org/2001/XMLSchema">${imports.join('')}</schema>`,
  );
  return xmllint(all, ...documents);
}

/** What the original XSD holds against a document, whose root may be the collection of WFS. */
export function validateAgainst(schemaFile: string, document: string): string {
  const namespace = /targetNamespace=("[^"]*")/.exec(readFileSync(schemaFile, 'utf8'))![1];
  const imports = [`<import namespace=${namespace} schemaLocation="${schemaFile}"/>`];
  const [, wfs, location] =
    /(http:\S*\/wfs[/.\d]*) (http:\S*\.xsd)"/.exec(readFileSync(document, 'utf8')) ?? [];
  if (location?.includes('/1.0.0/')) {
    // The corpus lacks WFS 1.0. Its collection is GML 2's abstract one with an optional lockId.
    const element =
      '<element name="FeatureCollection"><complexType><complexContent><extension base="gml:AbstractFeatureCollectionType"/></complexContent></complexType></element>';
    const gml = 'http://www.opengis.net/gml';
    writeFileSync(
      `${document}.wfs.xsd`,
      `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:gml="${gml}" targetNamespace="${wfs}"><import namespace="${gml}"/>${element}</schema>`,
    );
    imports.push(`<import namespace="${wfs}" schemaLocation="${document}.wfs.xsd"/>`);
  } else if (wfs) imports.push(`<import namespace="${wfs}" schemaLocation="${location}"/>`);
  const all = `${document}.all.xsd`;
  writeFileSync(
    all,
    `<schema xmlns="http://www.w3.org/2001/XMLSchema">${imports.join('')}</schema>`,
  );
  return xmllint(all, document);
}
