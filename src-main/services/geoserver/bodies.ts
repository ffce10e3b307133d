// The documents that GeoServer's REST interface takes.
import type { Bounds } from '../../../src-core/geometry/bounds';
import { element } from '../../../src-core/xml/element';
import { printXml, type XmlElement } from '../../../src-core/xml/print';
import type { Body } from './rest';

export interface LayerDescription {
  name: string;
  /** The table, exactly as the store spells it. */
  nativeName: string;
  title: string;
  description: string;
  srs: string;
  bounds: Bounds;
  degrees: Bounds;
}

const json = (value: unknown): Body => ({
  type: 'application/json',
  content: JSON.stringify(value),
});
const xml = (root: XmlElement): Body => ({
  type: 'text/xml; charset=utf-8',
  content: printXml(root),
});

export function workspaceBody(name: string): Body {
  return json({ workspace: { name } });
}

export function namespaceBody(prefix: string, uri: string): Body {
  return json({ namespace: { prefix, uri } });
}

export function storeBody(name: string, parameters: Record<string, string>): Body {
  const entry = Object.entries(parameters).map(([key, value]) => ({ '@key': key, $: value }));
  return json({ dataStore: { name, enabled: true, connectionParameters: { entry } } });
}

export function featureTypeBody(layer: LayerDescription): Body {
  const box = (name: string, [minx, miny, maxx, maxy]: Bounds, crs: string): XmlElement =>
    element(
      name,
      Object.entries({ minx, maxx, miny, maxy, crs }).map(([key, value]) =>
        element(key, String(value)),
      ),
    );
  return xml(
    element('featureType', [
      element('name', layer.name),
      element('nativeName', layer.nativeName),
      element('title', layer.title),
      element('abstract', layer.description),
      element('srs', layer.srs),
      box('nativeBoundingBox', layer.bounds, layer.srs),
      box('latLonBoundingBox', layer.degrees, 'EPSG:4326'),
      element('projectionPolicy', 'FORCE_DECLARED'),
      // An update that leaves this out switches the layer off.
      element('enabled', 'true'),
    ]),
  );
}

export function styleBody(sld: string): Body {
  return { type: 'application/vnd.ogc.sld+xml; charset=utf-8', content: sld };
}

/** The file gets a name of its own, so that one in another format is not overwritten. */
export function sldFormatBody(name: string): Body {
  return json({
    style: { format: 'sld', languageVersion: { version: '1.0.0' }, filename: `${name}.sld` },
  });
}

export function defaultStyleBody(workspace: string, name: string): Body {
  return xml(
    element('layer', [
      element('defaultStyle', [
        element('name', `${workspace}:${name}`),
        element('workspace', workspace),
      ]),
    ]),
  );
}
