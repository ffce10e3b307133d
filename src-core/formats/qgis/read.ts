// The vector layers of a .qgs document as feature types, with their forms, styles and relations.
import { finishDesign } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import type { Design } from '../../importing/reader';
import type { FeatureType, GeometrySpec, Project, Property, Source } from '../../model/project';
import { GEOMETRY_TYPES } from '../../model/value-types';
import { NameScope } from '../../targets/name-scope';
import { typeOfStyle } from '../../targets/style/design';
import { cqlOf, orLeftOut } from '../../targets/style/unreadable';
import { freeName } from '../../util/text';
import { childNamed, childrenNamed, readXml, textIn, type XmlNode } from '../../xml/read';
import { readStyle } from '../qml/read';
import { addUniqueKey } from '../qml/read-constraints';
import { readQgisFilter } from '../qml/read-expression';
import { FormReader, type Lookup } from '../qml/read-form';
import { codesIn, readDatasource, type LayerData } from './datasource';

/**
 * Imports the data of layers. `project` has a type for each source that could be read, in their
 * order; `faults` says for the others why not.
 */
export type Describe = (
  sources: Source[],
) => Promise<{ project: Project; faults: Map<Source, string> }>;

interface Layer extends LayerData {
  node: XmlNode;
  ids: string[];
  name: string;
  title: string;
  /** It stands for several layers, each with one kind of the shapes of a table. */
  isMixed?: boolean;
}

interface ReadLayer extends Layer {
  type: FeatureType;
  /** Its fields have their types from the data. */
  isLinked: boolean;
  lookups: Lookup[];
}

const OLD_SHAPES = new Map([
  ['Point', 'Point'],
  ['Line', 'MultiLineString'],
  ['Polygon', 'MultiPolygon'],
]);

export async function readQgisProject(
  text: string,
  fileName: string,
  describe?: Describe,
): Promise<Design> {
  const notes = new ImportNotes(fileName);
  const root = readXml(text, fileName);
  const nodes = childrenNamed(childNamed(root, 'projectlayers'), 'maplayer');
  const layers = vectorLayers(nodes, notes);
  if (layers.length === 0)
    throw notes.refuse(undefined, 'it has no vector layers, so there is nothing to import.');

  const files = layers.flatMap(({ source }) => (source?.path === undefined ? [] : source));
  const found = await describe?.(files);
  const linked = files.filter((source) => found && !found.faults.has(source));
  const stored = new Map(linked.map((source, at) => [source, found!.project.featureTypes[at]!]));
  const propertyTypes = found?.project.propertyTypes;
  const names = new Map(layers.map(({ source, name }) => [stored.get(source!)?.name, name]));
  const codeLists = new Map(
    nodes.map((node) => [textOf(node, 'id'), codesIn(textOf(node, 'datasource'))]),
  );
  const read = layers.map((layer): ReadLayer => {
    const form = new FormReader(layer.node, notes, codeLists);
    const data = stored.get(layer.source!);
    const style = layer.isMixed ? undefined : readStyle(layer.node, notes);
    if (layer.isMixed)
      notes.lost(layer.node, `The styles of the layers of ${layer.name} are left out.`);
    const type = data ? renamed(data, names) : form.guessType(typeWithoutData(layer, style));
    if (!data) reportGuess(layer, found?.faults.get(layer.source!), notes);
    const lookups = form.applyTo(type, propertyTypes);
    describeType(Object.assign(type, { style }), layer, notes);
    return {
      ...layer,
      type: notes.readAt(layer.node, type),
      isLinked: data !== undefined,
      lookups,
    };
  });

  new Relations(read, notes).read(root);
  if (childNamed(root, 'Layouts')?.children.length)
    notes.note(childNamed(root, 'Layouts'), 'Print layouts are left out.');
  const title = textIn(childNamed(root, 'title')) || undefined;
  const featureTypes = read.map(({ type }) => type);
  return finishDesign({ title, propertyTypes, featureTypes }, notes);
}

function textOf(node: XmlNode | undefined, name: string): string {
  return textIn(childNamed(node, name));
}

function vectorLayers(nodes: XmlNode[], notes: ImportNotes): Layer[] {
  const names = new NameScope([], Infinity, true);
  const byShortName = new Map<string, Layer>();
  return nodes.flatMap((node) => {
    const [id, title, datasource] = [
      textOf(node, 'id'),
      textOf(node, 'layername'),
      textOf(node, 'datasource'),
    ];
    const kind = node.attributes.get('type');
    if (kind !== 'vector') {
      const embedded = node.attributes.get('project');
      if (embedded)
        notes.lost(node, `A layer of the project ${embedded} is left out. Import that.`);
      else notes.note(node, `The ${kind} layer "${title}" has no features, and is left out.`);
      return [];
    }
    if (codesIn(datasource)) return [];
    const data = readDatasource(textOf(node, 'provider'), datasource);
    const shortName = textOf(node, 'shortname');
    const twin = shortName && byShortName.get(shortName);
    if (twin && JSON.stringify(twin.source) === JSON.stringify(data.source)) {
      Object.assign(twin, { isMixed: true, title: title.replace(/ \(\w+\)$/, '') }).ids.push(id);
      return [];
    }
    const name = names.claim(shortName || title.trim() || 'layer');
    const layer = { ...data, node, ids: [id], name, title };
    byShortName.set(shortName, layer);
    return layer;
  });
}

/** The types of the data are named after their tables, and those of the design after the layers. */
function renamed(data: FeatureType, names: Map<string | undefined, string>): FeatureType {
  const { id, ...type } = JSON.parse(JSON.stringify(data)) as FeatureType;
  const links = type.properties.flatMap(({ references }) => references ?? []);
  for (const link of [...links, ...(type.foreignKeys ?? [])])
    link.featureType = names.get(link.featureType)!;
  return type;
}

function typeWithoutData(layer: Layer, style: FeatureType['style']): FeatureType {
  const { name, node, source, key, geometryName } = layer;
  const mentioned = style ? typeOfStyle(name, style).properties : [];
  const properties = mentioned.filter(({ geometry }) => !geometry);
  const geometry = geometryOf(layer);
  if (geometry) {
    const fields = childNamed(node, 'fieldConfiguration')?.children ?? [];
    const isTaken = (one: string): boolean =>
      fields.some(({ attributes }) => attributes.get('name') === one);
    properties.push({
      name: geometryName ?? freeName('geom', isTaken),
      type: 'geometry',
      geometry,
    });
  }
  const isTable = source?.connection !== undefined;
  return { name, properties, ...(isTable && { source }), ...(key?.length && { primaryKey: key }) };
}

function geometryOf({ node, isMixed }: Layer): GeometrySpec | undefined {
  const { attributes } = node;
  const stated = attributes.get('wkbType') ?? OLD_SHAPES.get(attributes.get('geometry') ?? '');
  if (stated === undefined || stated === 'NoGeometry') return undefined;
  const [, shape, z, m] = /^([^]*?)(Z|25D)?(M)?$/.exec(stated)!;
  const system = childNamed(childNamed(node, 'srs'), 'spatialrefsys');
  const code = textOf(system, 'authid').replace('OGC:CRS84', 'EPSG:4326');
  return {
    type: GEOMETRY_TYPES.find((one) => one === shape && !isMixed) ?? 'Geometry',
    ...(/^(?:EPSG|ESRI):/.test(code) ? { crs: code } : { wkt: textOf(system, 'wkt') || undefined }),
    z: z ? true : undefined,
    m: m ? true : undefined,
  };
}

function reportGuess(
  { node, name, source }: Layer,
  fault: string | undefined,
  notes: ImportNotes,
): void {
  const cause =
    source?.connection !== undefined
      ? 'Its database is not asked; import that to get the exact types.'
      : (fault ?? `Its data (${source?.path ?? textOf(node, 'provider')}) is not read.`);
  notes.lost(node, `The types of the fields of ${name} are taken from its form. ${cause}`);
}

function describeType(type: FeatureType, layer: Layer, notes: ImportNotes): void {
  const { node, name, title, subset } = layer;
  type.name = name;
  type.title = title !== name ? title : textOf(node, 'title') || undefined;
  type.description =
    textOf(node, 'abstract') ||
    textOf(childNamed(node, 'resourceMetadata'), 'abstract') ||
    type.description;
  if (node.attributes.get('readOnly') === '1') type.readOnly = true;
  const shape = type.properties.find(({ geometry }) => geometry)?.geometry;
  // The project may have given a system to data that names none.
  const { crs } = geometryOf(layer) ?? {};
  if (shape && crs && !shape.crs && !shape.wkt) shape.crs = crs;
  const checks = childNamed(childNamed(node, 'geometryOptions'), 'activeChecks')?.children ?? [];
  for (const check of checks.flatMap(({ attributes }) => attributes.get('value') || [])) {
    if (shape && check === 'QgsIsValidCheck') shape.valid = true;
    else notes.lost(node, `The geometry check ${check} of ${name} is left out.`);
  }
  if (!subset?.trim()) return;
  const filter = orLeftOut(notes, node, `The filter of ${name}`, () =>
    cqlOf(readQgisFilter(subset)),
  );
  if (type.source) type.source = { ...type.source, filter };
  else if (filter) notes.lost(node, `The filter of ${name} is left out with its data.`);
}

class Relations {
  private readonly byId: Map<string | undefined, ReadLayer>;

  constructor(
    private readonly layers: ReadLayer[],
    private readonly notes: ImportNotes,
  ) {
    this.byId = new Map(layers.flatMap((layer) => layer.ids.map((id) => [id, layer] as const)));
  }

  read(root: XmlNode): void {
    for (const node of childrenNamed(childNamed(root, 'relations'), 'relation')) {
      const [child, parent] = ['referencingLayer', 'referencedLayer'].map((key) =>
        this.byId.get(node.attributes.get(key)),
      );
      const pairs = childrenNamed(node, 'fieldRef').map(({ attributes }) =>
        ['referencingField', 'referencedField'].map((key) => attributes.get(key)),
      );
      this.link(node, child, parent, pairs, node.attributes.get('strength') === 'Composition');
    }
    for (const layer of this.layers) layer.lookups.forEach((one) => this.lookUp(layer, one));
    const polymorphic = childNamed(root, 'polymorphicRelations')?.children[0];
    if (polymorphic) this.notes.lost(polymorphic, 'Polymorphic relations are left out.');
  }

  private lookUp(layer: ReadLayer, { property, node, config }: Lookup): void {
    const id = config.text('Layer');
    const lose = (what: string): void => this.notes.lost(node, `${layer.name}: ${what}`);
    if (id === undefined || config.isOn('AllowMulti')) {
      if (id) lose(`${property.name} holds several keys of another layer, so it is no relation.`);
      else if (!property.references)
        lose(`the relation of ${property.name} is not in the project.`);
      return;
    }
    if (config.text('FilterExpression'))
      lose(`the filter on the list of ${property.name} is left out.`);
    if (!property.references)
      this.link(node, layer, this.byId.get(id), [[property.name, config.text('Key')]], false);
  }

  private link(
    node: XmlNode,
    child: ReadLayer | undefined,
    parent: ReadLayer | undefined,
    pairs: (string | undefined)[][],
    isComposition: boolean,
  ): void {
    const [own = [], keys = []] = [child, parent].map((layer, end) =>
      pairs.flatMap((pair) => fieldOf(layer, pair[end]) ?? []),
    );
    if (!child || !parent || !pairs.length || Math.min(own.length, keys.length) < pairs.length) {
      const fields = pairs.map(([field]) => field).join(', ');
      const message = `The relation on ${fields} is left out, because its layer or field is missing.`;
      return this.notes.lost(node, message);
    }
    if (!child.isLinked) own.forEach((one, at) => (one.type = keys[at]!.type));
    const [properties, references] = [own.map(({ name }) => name), keys.map(({ name }) => name)];
    const featureType = parent.name;
    const actions = isComposition ? { onDelete: 'cascade' as const } : {};
    // QGIS takes it for granted that what a relation points to is unique.
    addUniqueKey(parent.type, keys);
    if (own.length === 1) {
      own[0]!.references = {
        ...own[0]!.references,
        featureType,
        property: references[0]!,
        ...actions,
      };
      return;
    }
    const foreignKeys = (child.type.foreignKeys ??= []);
    if (!foreignKeys.some((key) => key.properties.join() === properties.join()))
      foreignKeys.push({ properties, featureType, references, ...actions });
  }
}

function fieldOf(layer: ReadLayer | undefined, name = ''): Property | undefined {
  const { properties = [] } = layer?.type ?? {};
  return (
    properties.find((one) => one.name === name) ??
    properties.find((one) => one.name.toLowerCase() === name.toLowerCase())
  );
}
