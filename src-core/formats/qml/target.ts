import { DiagnosticList } from '../../model/diagnostic-list';
import { findType, type ResolvedType } from '../../model/resolve';
import { shapeKindsOf } from '../../style/appearance';
import {
  namesFor,
  namesOption,
  planStyles,
  reportOtherGeometries,
  reportServerOptions,
  type StyledType,
  type TargetList,
} from '../../targets/style/plan';
import type { ExportPlan, MappedName, Target } from '../../targets/target';
import { element } from '../../xml/element';
import { printXml, type XmlElement } from '../../xml/print';
import type { FormField } from './form';
import { QGIS_VERSION } from './syntax';
import { QmlWriter } from './write';
import { formOf } from './write-form';
import type { PictureReader } from './write-symbol';

export interface QmlPlan extends ExportPlan {
  /** With `base64Of`, icons are embedded. */
  write(base64Of?: PictureReader): string;
}

export function qmlTarget(targets: TargetList): Target {
  return {
    id: 'qml',
    label: 'QGIS style',
    description: 'A QML style for a layer in QGIS, with its form',
    extension: 'qml',
    group: 'Styles',
    language: 'xml',
    scope: 'type',
    get options() {
      return [namesOption(targets, 'design')];
    },
    plan(project, { typeName, settings: { namesOf = 'design' } }): QmlPlan {
      const findings = new DiagnosticList('QML');
      const known = namesFor(project, typeName, namesOf, targets, findings);
      const { styled, names, icons } = planStyles(project, typeName, known, findings);
      const type = styled[0]?.type ?? findType(project, typeName ?? '');
      const form = new DiagnosticList('QML');
      const fields = type
        ? formOf({ type, geometry: type.geometry, fields: fieldsOf(type, known) }, form)
        : [];
      const documentOf = (one?: StyledType, base64Of?: PictureReader): XmlElement => {
        const drawn = one && new QmlWriter(one, shapeKindsOf(one.type)[0]!, base64Of).symbology();
        return element('qgis', [...(drawn?.elements ?? []), ...fields], {
          version: QGIS_VERSION,
          styleCategories: 'Symbology|Labeling|Fields|Forms',
          labelsEnabled: drawn?.labelsEnabled,
        });
      };
      const [document = documentOf()] = styled.map((one) => {
        reportServerOptions(one);
        reportOtherGeometries(one);
        const message = `A QGIS layer has one kind of shape, and ${one.type.name} may have any. The QML is for its polygons. Give the geometry one type.`;
        if (shapeKindsOf(one.type).length > 1)
          findings.add('warning', 'dropped', one.type.geometry!.path, message);
        return documentOf(one);
      });
      // The style of a layer is not where its rules are expected to hold, so these are no losses.
      for (const { code, path, message } of form.list()) findings.add('info', code, path, message);
      if (styled.length > 1) {
        const message = `A QML file styles one layer, so it holds only ${styled[0]!.type.name}. Export each feature type by itself.`;
        findings.add('warning', 'one-type-only', '/featureTypes', message);
      }
      return {
        names,
        diagnostics: findings.list(),
        write: (base64Of) => printXml(base64Of ? documentOf(styled[0], base64Of) : document),
        attachments: () => icons.attachments(),
      };
    },
  };
}

/** Without `names`, the fields are called as in the design. */
function fieldsOf(type: ResolvedType, names: MappedName[]): FormField[] {
  const own = names.filter(({ featureType }) => featureType === type.name);
  const mapped = new Map(own.map(({ property, targetName }) => [property, targetName]));
  return type.properties.flatMap((property) => {
    const name = own.length > 0 ? mapped.get(property.name) : property.name;
    return name === undefined || property.type === 'geometry' ? [] : { name, property };
  });
}
