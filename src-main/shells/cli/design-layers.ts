import type { DesignReport, LayerReport } from '../../../src-core/data/profile/report';
import { resolveTypes } from '../../../src-core/model/resolve';
import { crsCodeOf } from './input';
import { type SourceOptions } from './source-options';

/** The feature types of a schema, each as a layer without rows. */
export function layersOfDesign(
  { source, format, project }: DesignReport,
  { layer, crs }: SourceOptions,
): LayerReport[] {
  const assumed = crs === undefined ? {} : { crs: crsCodeOf(crs) };
  const types = resolveTypes(project).filter(({ name }) => name === (layer ?? name));
  return types.map(({ name, properties, geometry: drawn }) => ({
    source,
    format,
    schema: { name, properties: [], guesses: [], diagnostics: [] },
    count: 0,
    fields: properties
      .filter(({ type }) => type !== 'geometry')
      .map((field) => ({ name: field.name, type: field.type, nulls: 0, distinct: 0 })),
    geometries: [...new Set([drawn, ...properties])].flatMap((one) =>
      one?.geometry ? { name: one.name, spec: { ...assumed, ...one.geometry }, nulls: 0 } : [],
    ),
    sample: [],
    diagnostics: [],
  }));
}
