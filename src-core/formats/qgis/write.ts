// A project as QGIS 3.22 saves it, with only the elements that differ from what it assumes.
// https://docs.qgis.org/3.22/en/docs/user_manual/appendices/qgis_file_formats.html
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { GeometrySpec, Project } from '../../model/project';
import { shapeKindsOf, type ShapeKind } from '../../style/appearance';
import { NameScope } from '../../targets/name-scope';
import type { StyledType } from '../../targets/style/plan';
import { groupBy } from '../../util/group';
import { element, type Children } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import type { FormLayer, Relation } from '../qml/form';
import { optionOf } from '../qml/options';
import { LAYER_SHAPES, QGIS_VERSION } from '../qml/syntax';
import { QmlWriter } from '../qml/write';
import { formOf } from '../qml/write-form';
import type { PictureReader } from '../qml/write-symbol';
import { codeListSource } from './datasource';
import type { LayerTable, Tables } from './tables';

/** What only the writer of the files knows. */
export interface Surroundings {
  /** The name of the GeoPackage beside the project. */
  file: string;
  base64Of?: PictureReader;
  wktOf?(crs: string): string | undefined;
}

interface Layer {
  id: string;
  title: string;
  table: LayerTable;
  shape?: ShapeKind;
}

const SHAPES = {
  point: { label: 'Point', type: 'MultiPoint' },
  line: { label: 'Line', type: 'MultiLineString' },
  polygon: { label: 'Polygon', type: 'MultiPolygon' },
};

export class ProjectWriter {
  private readonly ids = new NameScope();
  private readonly codeLists: XmlElement[] = [];

  constructor(
    private readonly store: Tables,
    private readonly styled: StyledType[],
    private readonly surroundings: Surroundings,
    private readonly findings: DiagnosticList,
  ) {}

  document({ title = '' }: Project): XmlElement {
    const layers = this.store.tables.flatMap((table) => this.layersOf(table));
    const relations = this.relations(layers);
    const [toParents, toChildren] = (['child', 'parent'] as const).map((end) =>
      groupBy(relations, (relation) => relation[end]),
    );
    const mapLayers = layers.map((layer) =>
      this.mapLayer(layer, toParents!.get(layer.id), toChildren!.get(layer.id)),
    );
    // The first is drawn on top.
    const rankOf = ({ shape }: Layer): number => (shape ? LAYER_SHAPES.indexOf(shape) : 3);
    const tree = layers
      .toSorted((a, b) => rankOf(a) - rankOf(b))
      .map(({ id, title }) =>
        element('layer-tree-layer', [], { id, name: title, checked: 'Qt::Checked', expanded: 1 }),
      );
    const placed = layers.map(({ table }) => table.geometry?.geometry);
    const setting = (group: string, key: string, type: string, value: string): XmlElement =>
      element(group, [element(key, value, { type })]);
    return element(
      'qgis',
      [
        element('title', title),
        // Gives a new feature its number at once, so that children can point to it.
        element('evaluateDefaultValues', [], { active: Number(!this.store.geopackage) }),
        element('projectCrs', [this.crs(placed.find((spec) => spec?.crs ?? spec?.wkt))]),
        element('layer-tree-group', tree),
        element('relations', relations.map(relationElement)),
        element('projectlayers', [...mapLayers, ...this.codeLists]),
        element('properties', [
          setting('Paths', 'Absolute', 'bool', 'false'),
          setting('SpatialRefSys', 'ProjectionsEnabled', 'int', '1'),
        ]),
      ],
      { projectname: title, version: QGIS_VERSION },
    );
  }

  /** A layer has one kind of shape, so a geometry of any kind gets three. */
  private layersOf(table: LayerTable): Layer[] {
    const { type, geometry, isFurther } = table;
    const shapes = geometry ? shapeKindsOf({ ...type, geometry }) : [undefined];
    return shapes.map((shape) => {
      const which = [isFurther && geometry!.name, shapes.length > 1 && `${shape}s`].filter(Boolean);
      const title = `${type.title ?? type.name}${which.length > 0 ? ` (${which.join(', ')})` : ''}`;
      return { id: this.idFor(`${table.name}_layer`), title, table, shape };
    });
  }

  private idFor(name: string): string {
    // QGIS gives a layer another id where it has fewer than 11 characters.
    return this.ids.claim(`ftstudio_${name.replace(/\W/g, '_')}`);
  }

  private relations(layers: Layer[]): Relation[] {
    const own = layers.filter(({ table }) => !table.isFurther);
    const byType = groupBy(own, ({ table }) => table.type.name);
    const fieldIn = ({ table }: Layer, name: string | undefined): string | undefined =>
      table.fields.find(({ property, parents }) => property.name === name && !parents?.length)
        ?.name;
    return own.flatMap((child) => {
      const { properties, foreignKeys = [], path } = child.table.type;
      const single = properties.flatMap(({ name, list, references: to }) =>
        to && !list ? { ...to, properties: [name], references: [to.property] } : [],
      );
      const keys = [...single, ...foreignKeys];
      return keys.flatMap((key) => {
        const [parent, other] = byType.get(key.featureType) ?? [];
        const pairs = key.properties.map((name, at) => ({
          child: fieldIn(child, name)!,
          parent: (parent && fieldIn(parent, key.references[at]))!,
        }));
        if (!parent || other || pairs.some((pair) => !pair.child || !pair.parent)) {
          const message = `${child.table.type.name} gets no child form in ${key.featureType}, which is not one layer in QGIS with that key.`;
          this.findings.add('warning', 'dropped', path, message);
          return [];
        }
        const isAlone = keys.filter((one) => one.featureType === key.featureType).length === 1;
        return {
          id: this.idFor([child.table.name, ...key.properties].join('_')),
          title: isAlone ? child.title : `${child.title} (${key.properties.join(', ')})`,
          child: child.id,
          parent: parent.id,
          pairs,
          isComposition: key.onDelete === 'cascade',
        };
      });
    });
  }

  private mapLayer(
    { id, title, table, shape }: Layer,
    toParents: Relation[] = [],
    toChildren: Relation[] = [],
  ): XmlElement {
    const { type, isFurther } = table;
    const spec = table.geometry?.geometry;
    const isMixed = !spec || spec.type.startsWith('Geometry');
    const kind = shape && (isMixed ? SHAPES[shape].type : spec.type);
    const wkbType = kind ? `${kind}${spec?.z ? 'Z' : ''}${spec?.m ? 'M' : ''}` : 'NoGeometry';
    const styled = !isFurther && this.styled.find((one) => one.type === type);
    const drawn =
      styled && shape && new QmlWriter(styled, shape, this.surroundings.base64Of).symbology();
    const addCodeList: NonNullable<FormLayer['project']>['addCodeList'] = ({ name }, codes) => {
      const listId = this.idFor(`${table.name}_${name}_codes`);
      const identity = identityOf(listId, `${title}: ${name}`, 'virtual', codeListSource(codes));
      this.codeLists.push(element('maplayer', identity, { type: 'vector', readOnly: 1 }));
      return listId;
    };
    const layer = { ...table, project: { toParents, toChildren, addCodeList } };
    const datasource = table.datasource(wkbType, this.surroundings.file);
    return element(
      'maplayer',
      [
        ...identityOf(id, title, this.store.provider, datasource),
        element('shortname', isFurther ? `${type.name}_${table.geometry!.name}` : type.name),
        type.description !== undefined && element('abstract', type.description),
        shape && element('srs', [this.crs(spec)]),
        ...(drawn ? drawn.elements : []),
        spec?.valid &&
          element('geometryOptions', [{ ...optionOf(['QgsIsValidCheck'])!, tag: 'activeChecks' }]),
        ...(table.fields.length > 0 ? formOf(layer, this.findings) : []),
      ],
      {
        type: 'vector',
        geometry: shape ? SHAPES[shape].label : 'No geometry',
        wkbType,
        readOnly: Number(Boolean(type.readOnly)),
        labelsEnabled: drawn ? drawn.labelsEnabled : 0,
      },
    );
  }

  private crs({ crs, wkt }: Partial<GeometrySpec> = {}): XmlElement {
    return element('spatialrefsys', [
      element('wkt', wkt ?? (crs && this.surroundings.wktOf?.(crs)) ?? ''),
      element('authid', crs ?? ''),
    ]);
  }
}

function identityOf(id: string, title: string, provider: string, datasource: string): Children {
  return [
    element('id', id),
    element('datasource', datasource),
    element('layername', title),
    element('provider', provider),
  ];
}

function relationElement({ id, title, child, parent, pairs, isComposition }: Relation): XmlElement {
  const fields = pairs.map((pair) =>
    element('fieldRef', [], { referencingField: pair.child, referencedField: pair.parent }),
  );
  return element('relation', fields, {
    id,
    name: title,
    referencingLayer: child,
    referencedLayer: parent,
    strength: isComposition ? 'Composition' : 'Association',
  });
}
