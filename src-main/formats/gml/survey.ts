// What a GML file holds, found apart from GDAL so that the two can be compared.
// https://www.ogc.org/standards/gml/
import { findCrs } from '../../crs/catalog';
import { dataAttributes, localName, walkXml, type XmlElement } from '../gdal/xml-walk';

export interface FeatureSurvey {
  count: number;
  /** The elements with text and the attributes, as "depth" and "depth@uom". */
  values: Set<string>;
  /** The srsName in each row, by geometry property. */
  systems: Map<string, string[]>;
  /** That of each row's last geometry, which GDAL keeps where it keeps only one. */
  lastSystems: string[];
  mostShapes: number;
  /** The first row with bytes that are not UTF-8, which are replaced when the file is copied. */
  undecodableRow?: number;
}

export interface GmlSurvey {
  /** By the name of the feature's element. */
  layers: Map<string, FeatureSurvey>;
  /** The elements with text outside any feature. */
  outside: Set<string>;
  /** The ends of the posList tags that leave it to their CRS to say that they have heights. */
  unmarked3d: number[];
}

const MEMBER = /members?$/i;
const GEOMETRY =
  /^(?:(?:Multi|Composite|Orientable|Polyhedral|Triangulated)?(?:Point|LineString|Curve|Polygon|Surface|Solid|Geometry)|GeometryCollection|Tin|LinearRing|Envelope|Box)$/;

export function surveyGml(path: string): GmlSurvey {
  const survey: GmlSurvey = { layers: new Map(), outside: new Set(), unmarked3d: [] };
  const names = new Map<string, string>();
  let feature: { element: XmlElement; layer: FeatureSurvey; shapes: number } | undefined;
  /** The geometry or boundedBy that is open. */
  let shape: XmlElement | undefined;
  let shapeSystem: string | undefined;
  let defaultSystem = '';

  function openFeature(element: XmlElement): void {
    const layer = survey.layers.get(element.name) ?? {
      count: 0,
      values: new Set(),
      systems: new Map(),
      lastSystems: [],
      mostShapes: 0,
    };
    survey.layers.set(element.name, layer);
    feature = { element, layer, shapes: 0 };
  }

  function closeShape({ name, parent }: XmlElement): void {
    shape = undefined;
    if (name === 'boundedBy' && !feature) defaultSystem ||= shapeSystem ?? '';
    if (name === 'boundedBy' || !feature) return;
    const { layer } = feature;
    const given = shapeSystem ?? defaultSystem;
    // One string for all rows, instead of a slice of the text for each.
    if (!names.has(given)) names.set(given, given);
    if (!layer.systems.has(parent!.name)) layer.systems.set(parent!.name, []);
    layer.systems.get(parent!.name)![layer.count] = layer.lastSystems[layer.count] =
      names.get(given)!;
    layer.mostShapes = Math.max(layer.mostShapes, ++feature.shapes);
  }

  function isUnmarked3d(list: XmlElement): boolean {
    for (let one = list; one !== shape!.parent; one = one.parent!) {
      if (one.attributes.srsDimension ?? one.attributes.dimension) return false;
    }
    const hasHeights = findCrs(shapeSystem ?? defaultSystem)?.dimension === 3;
    return hasHeights && list.text.split(/\s+/).length % 3 === 0;
  }

  walkXml(path, {
    open(element) {
      const { name, parent, attributes } = element;
      const isShape = feature && parent !== feature.element && GEOMETRY.test(name);
      if (!shape && (isShape || name === 'boundedBy')) [shape, shapeSystem] = [element, undefined];
      if (shape) return void (shapeSystem ??= attributes.srsName);
      if (!feature && MEMBER.test(parent?.name ?? '') && !name.endsWith('Collection'))
        openFeature(element);
      for (const [attribute] of feature ? dataAttributes(element) : []) {
        const isId = /^(?:id|fid)$/.test(localName(attribute)) && element === feature!.element;
        if (!isId) feature!.layer.values.add(`${name}@${localName(attribute)}`);
      }
    },
    close(element) {
      if (shape) {
        if (element.name === 'posList' && isUnmarked3d(element))
          survey.unmarked3d.push(element.contentStart - 1);
        if (element === shape) closeShape(element);
      } else if (element === feature?.element) {
        feature.layer.count++;
        feature = undefined;
      } else if (element.text) {
        (feature?.layer.values ?? survey.outside).add(element.name);
        if (feature && element.text.includes('\uFFFD'))
          feature.layer.undecodableRow ??= feature.layer.count;
      }
    },
  });
  return survey;
}
