import type { Project } from '../../model/project';
import { DiagnosticList } from '../../model/diagnostic-list';
import { namesFor, namesOption, planStyles, type TargetList } from '../../targets/style/plan';
import type { ExportPlan, MappedName, Target } from '../../targets/target';
import { printXml } from '../../xml/print';
import type { SldVersion } from './syntax';
import { sldDocument } from './write';

export function sldTarget(targets: TargetList): Target {
  const versions = [
    { value: '1.0', label: 'SLD 1.0' },
    { value: '1.1', label: 'SLD 1.1 (Symbology Encoding)' },
  ];
  return {
    id: 'sld',
    label: 'SLD',
    description: 'A style for GeoServer, MapServer and other OGC servers',
    extension: 'sld',
    group: 'Styles',
    language: 'xml',
    scope: 'type',
    get options() {
      return [
        { key: 'sld' as const, label: 'SLD version', choices: versions },
        namesOption(targets, 'postgis'),
      ];
    },
    plan(project, { typeName, settings: { sld = '1.0', namesOf = 'postgis' } }) {
      const findings = new DiagnosticList('SLD');
      const names = namesFor(project, typeName, namesOf, targets, findings);
      return planSld(project, typeName, names, sld, findings);
    },
  };
}

/** The style of a type whose data has these names, with its losses and its pictures. */
export function planSld(
  project: Project,
  typeName: string | undefined,
  known: readonly MappedName[],
  version: SldVersion,
  findings = new DiagnosticList('SLD'),
): ExportPlan {
  const { styled, names, icons } = planStyles(project, typeName, known, findings);
  const document = sldDocument(styled, version);
  return {
    names,
    diagnostics: findings.list(),
    write: () => printXml(document),
    attachments: () => icons.attachments(),
  };
}
