import type { LayerSpecification, StyleSpecification } from '@maplibre/maplibre-gl-style-spec';
import type { Project } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { shapeKindsOf } from '../../style/appearance';
import { tryParseFilter, type PropertyTypes } from '../../values/cql';
import { toMapLibre } from '../../style/maplibre-filter';
import { heightOf, markerBoxOf } from '../../style/csweb';
import { ICON_PREFIX, markerNamed } from '../../style/images';
import { layersOf } from '../../style/layers';
import { DiagnosticList } from '../../model/diagnostic-list';
import { fileSafe } from '../../targets/outputs';
import { mayOverlap } from '../../targets/style/exclusive';
import {
  namesFor,
  namesOption,
  planStyles,
  reportOtherGeometries,
  reportServerOptions,
  type PlannedPass,
  type StyledType,
  type TargetList,
} from '../../targets/style/plan';
import type { ExportPlan, ExportRequest, SpriteImage, Target } from '../../targets/target';

export function maplibreTarget(targets: TargetList): Target {
  return {
    id: 'maplibre',
    label: 'MapLibre style',
    description: 'A style for web maps, with its icons as a sprite',
    extension: 'style.json',
    group: 'Styles',
    language: 'json',
    scope: 'project',
    get options() {
      return [namesOption(targets, 'design')];
    },
    plan: (project, request) => plan(project, request, targets),
  };
}

function plan(
  project: Project,
  { typeName, settings }: ExportRequest,
  targets: TargetList,
): ExportPlan {
  const findings = new DiagnosticList('MapLibre');
  const known = namesFor(project, typeName, settings.namesOf ?? 'design', targets, findings);
  const { styled, names } = planStyles(
    project,
    typeName,
    known,
    findings,
    /^(?:height|marker$|cornerRadius$)/,
  );
  // Polygons lie under lines, and those under points.
  const order = (one: StyledType): number =>
    ['polygon', 'line', 'point'].indexOf(shapeKindsOf(one.type)[0]!);
  const layers = [...styled]
    .sort((a, b) => order(a) - order(b))
    .flatMap((one) => layersFor(one, project));
  const images = [...markersIn(layers), ...styled.flatMap(picturesOf)];
  const sprite = [...new Map(images.map((image) => [image.name, image])).values()];
  const spriteName = `${fileSafe(typeName ?? project.name)}-sprite`;

  const style: StyleSpecification = {
    version: 8,
    name: typeName ?? project.name,
    sources: Object.fromEntries(
      styled.map(({ layerName }) => [
        layerName,
        { type: 'geojson', data: `${encodeURIComponent(fileSafe(layerName))}.geojson` },
      ]),
    ),
    sprite: sprite.length > 0 ? encodeURIComponent(spriteName) : undefined,
    layers,
  };
  const message =
    'The style reads a GeoJSON file for each type, beside it. Change "sources" if yours are elsewhere.';
  if (styled.length > 0) findings.note('addresses', '', message);
  if (sprite.length > 0)
    findings.note(
      'addresses',
      '',
      'MapLibre wants a full address in "sprite". Put the address of the folder you serve it from in front.',
    );
  return {
    names,
    diagnostics: findings.list(),
    write: () => `${JSON.stringify(style, undefined, 2)}\n`,
    attachments: () => (sprite.length > 0 ? [{ name: spriteName, content: { sprite } }] : []),
  };
}

function layersFor(styled: StyledType, project: Project): LayerSpecification[] {
  const { type, layerName, passes, planned, nameOf, types } = styled;
  reportServerOptions(styled);
  reportOtherGeometries(styled);
  reportLimits(styled);
  const isByNumber = (property = ''): boolean => isNumeric(types.get(property) ?? 'text');
  const fitted = passes.map((pass, at) => ({
    ...pass,
    sortBy: isByNumber(pass.sortBy?.[0]?.property) ? pass.sortBy : undefined,
    ruleEvaluation: needsOrder(planned[at]!, types) ? pass.ruleEvaluation : undefined,
  }));
  return layersOf(fitted, {
    id: layerName,
    from: { source: layerName },
    kinds: shapeKindsOf(type),
    nameOf,
    filterOf(cql) {
      const filter = tryParseFilter(cql);
      return (filter && toMapLibre(filter, nameOf, types)) ?? false;
    },
    height: heightOf(type, project.legends),
    box: markerBoxOf(type),
  });
}

/** Rules that exclude each other anyway need no longer filters. */
function needsOrder(pass: PlannedPass, types: PropertyTypes): boolean {
  if (pass.ruleEvaluation !== 'first') return false;
  return pass.rules.filter((rule) => rule.else).length > 1 || mayOverlap(pass, types);
}

function reportLimits({ planned, nameOf, types, findings }: StyledType): void {
  for (const { rules, sortBy = [], path } of planned) {
    if (sortBy.some(({ property }, at) => at > 0 || !isNumeric(types.get(property) ?? 'text')))
      findings.add(
        'warning',
        'dropped',
        `${path}/sortBy`,
        'MapLibre orders features by one number only.',
      );
    for (const rule of rules) {
      if (toMapLibre(rule.filter, nameOf, types)) continue;
      const message =
        'MapLibre cannot decide this filter exactly, so the rule is left out. Simplify the filter.';
      findings.add('warning', 'dropped', `${rule.path}/filter`, message);
    }
  }
}

function markersIn(layers: LayerSpecification[]): SpriteImage[] {
  return layers.flatMap((layer) => {
    const name = layer.type === 'symbol' && layer.layout?.['icon-image'];
    return typeof name === 'string' && markerNamed(name) ? { name } : [];
  });
}

function picturesOf({ planned, type, icons }: StyledType): SpriteImage[] {
  return planned
    .flatMap(({ rules }) => rules)
    .flatMap(({ symbolizers, path }) =>
      symbolizers.flatMap(({ kind, image }) =>
        kind === 'icon' && image ? icons.picturesOf(image, type, path) : [],
      ),
    )
    .map((picture) => ({ name: ICON_PREFIX + picture, picture }));
}
