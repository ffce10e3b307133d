import { DiagnosticList } from '../../model/diagnostic-list';
import {
  namesFor,
  namesOption,
  planStyles,
  reportOtherGeometries,
  reportServerOptions,
  type TargetList,
} from '../../targets/style/plan';
import type { ExportPlan, Target } from '../../targets/target';
import { element } from '../../xml/element';
import { printXml } from '../../xml/print';
import { QmlWriter } from './write';
import type { PictureReader } from './write-symbol';

export interface QmlPlan extends ExportPlan {
  /** With `base64Of`, icons are embedded. */
  write(base64Of?: PictureReader): string;
}

export function qmlTarget(targets: TargetList): Target {
  return {
    id: 'qml',
    label: 'QGIS style',
    description: 'A QML style for a layer in QGIS',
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
      const [document = element('qgis')] = styled.map((one) => {
        reportServerOptions(one);
        reportOtherGeometries(one);
        return new QmlWriter(one).document();
      });
      if (styled.length > 1) {
        const message = `A QML file styles one layer, so it holds only ${styled[0]!.type.name}. Export each feature type by itself.`;
        findings.add('warning', 'one-type-only', '/featureTypes', message);
      }
      return {
        names,
        diagnostics: findings.list(),
        write: (base64Of) =>
          printXml(
            base64Of && styled[0] ? new QmlWriter(styled[0], base64Of).document() : document,
          ),
        attachments: () => icons.attachments(),
      };
    },
  };
}
