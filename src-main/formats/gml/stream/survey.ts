// One pass over a document: where its features are, and what the XSD does not say about them.
import { namespacesOf, withStandardParts } from '../../../../src-core/formats/xsd/binding';
import type { XmlBinding } from '../../../../src-core/model/xml-binding';
import { withRoom } from '../../../../src-core/util/typed-arrays';
import type { Value } from '../../../../src-core/values/value';
import type { DataFile } from '../../../pipeline/files/data-file';
import { bodyReader, type BodyReader, type Visitor } from './features';
import { axesOf, srsNameIn, systemOf, type System } from './shapes';
import { copyOf, Namespaces, XmlStream, type Element } from './xml-stream';

export interface LayerSurvey {
  count: number;
  /** Where each feature starts in the file, and the namespaces there. */
  starts: Float64Array;
  namespaces: Namespaces[];
  /** The fields that have a value somewhere. */
  filled: Set<string>;
  /** By geometry field. */
  shapes: Map<string, { systems: Set<System>; z: boolean }>;
  /** Elements, and attributes as "@name". */
  unread: Set<string>;
}

export interface Survey {
  /** By the element of the type. */
  layers: Map<string, LayerSurvey>;
  /** What the collection's envelope states, for shapes that state nothing. */
  srsName: string;
  /** The document has features, elements or shapes that the bindings cannot read. */
  hasMore: boolean;
  /** It has other features in the namespaces of the bindings. */
  hasSiblings: boolean;
}

const MEMBER = /(?:^|[:}])(?:featureMembers?|member)$/;
const MOST_NAMES = 20;
const MOST_DEPTH = 200;

export function surveyDocument(file: DataFile, bindings: XmlBinding[]): Survey {
  const stream = new XmlStream(file);
  const survey: Survey = { layers: new Map(), srsName: '', hasMore: false, hasSiblings: false };
  const readers = new Map<string, BodyReader>();
  // Servers mix up the namespaces of GML's versions, and the names mean the same in each.
  const prefixes = new Map(['', '/3.2'].map((end) => [`http://www.opengis.net/gml${end}`, 'gml']));
  for (const binding of bindings) {
    for (const [prefix, uri] of Object.entries(namespacesOf(binding))) prefixes.set(uri, prefix);
    readers.set(binding.element, bodyReader(withStandardParts(binding)));
    survey.layers.set(binding.element, {
      count: 0,
      starts: new Float64Array(0),
      namespaces: [],
      filled: new Set(),
      shapes: new Map(),
      unread: new Set(),
    });
  }

  const addFeature = (feature: Element): void => {
    const layer = survey.layers.get(feature.name);
    if (!layer) return void (survey.hasMore = true);
    layer.starts = withRoom(layer.starts, layer.count + 1);
    layer.starts[layer.count++] = feature.start;
    layer.namespaces.push(feature.outer);
    const visitor: Visitor = {
      isSurvey: true,
      feature: addFeature,
      markupOf: () => '',
      changed() {},
      unread(name) {
        survey.hasMore ||= !name.startsWith('@') && !name.startsWith('gml:');
        if (layer.unread.size < MOST_NAMES) layer.unread.add(copyOf(name));
      },
      shape({ property }, element) {
        if (!element) return;
        const system = systemFor(element, feature, survey);
        const axes = axesOf(element, system.dimension);
        const known = layer.shapes.get(property!) ?? { systems: new Set(), z: false };
        layer.shapes.set(property!, known);
        if (system.srsName) known.systems.add(system);
        known.z ||= axes > 2;
        survey.hasMore ||= axes === 0;
      },
    };
    const row = readers.get(feature.name)!(feature, visitor);
    for (const key in row) if (isFilled(row[key]!)) layer.filled.add(key);
  };

  // A collection with properties of its own is also a feature type.
  const roots = new Set(bindings.map(({ collection }) => collection?.split('/')[0]));
  const open: Element[] = [];
  const top = new Namespaces(prefixes);
  for (let tag; (tag = stream.nextTag(open.at(-1)?.inner ?? top));) {
    if (tag === 'end') {
      open.pop();
    } else if (survey.layers.has(tag.name) && (open.length > 0 || !roots.has(tag.name))) {
      addFeature(stream.elementAt(tag.start, tag.outer));
    } else {
      const parent = open.at(-1)?.name ?? '';
      if (parent === 'gml:boundedBy' || parent.endsWith('}boundedBy')) {
        survey.srsName ||= copyOf(tag.attributes?.get('srsName') ?? '');
      }
      if (MEMBER.test(parent) && !tag.name.endsWith('Collection')) {
        survey.hasMore = true;
        survey.hasSiblings ||= /^[^{]+:/.test(tag.name);
      }
      if (!stream.isEmpty && open.push(tag) > MOST_DEPTH) {
        throw stream.refuse(tag.start, `elements are nested more than ${MOST_DEPTH} deep.`);
      }
    }
  }
  if (open.length > 0) throw stream.cutOff();
  return survey;
}

/** A shape without a srsName has that of the envelope of its feature, or of the collection. */
export function systemFor(shape: Element, feature: Element, { srsName }: Survey): System {
  const envelope = (): string | undefined => {
    const bounds = feature.children.find(({ name }) => name === 'gml:boundedBy');
    return bounds && srsNameIn(bounds);
  };
  return systemOf(srsNameIn(shape) ?? envelope() ?? srsName);
}

export function isFilled(value: Value): boolean {
  return Array.isArray(value) ? value.some((item) => item !== null) : value !== null;
}
