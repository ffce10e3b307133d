// What the user decides about each thing that an import found.
import {
  applyDelivery,
  compareDelivery,
  earlierDeliveryOf,
  type Delivery,
} from '../../../src-core/data/infer/delivery';
import { addLayers } from '../../../src-core/data/infer';
import type { DesignReport, LayerReport } from '../../../src-core/data/profile/report';
import { DICTIONARY } from '../../../src-core/formats/dictionary/sheets';
import { applyFieldSettings } from '../../../src-core/formats/qml/apply';
import { SCHEMA_READERS } from '../../../src-core/formats/registry';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { applyDictionary } from '../../../src-core/formats/dictionary/apply';
import { applyStyle } from '../../../src-core/editing/edits/apply-style';
import { addDesign, designIn } from '../../../src-core/editing/edits/merge';
import type { Project } from '../../../src-core/model/project';
import { doc } from '../../state/document.svelte';
import { sources } from '../../state/sources.svelte';
import { view } from '../../state/view.svelte';

export interface LayerChoice {
  kind: 'layer';
  wanted: boolean;
  layer: LayerReport;
  /** The type that this is a newer delivery for. Absent for a new type. */
  onto?: string;
  /** The fields of a delivery that become properties. */
  addedFields: string[];
}

export interface DesignChoice {
  kind: 'design';
  wanted: boolean;
  design: DesignReport;
  typeNames: string[];
  crs?: string;
  /** For a style, the type that gets it; for a dictionary, the project that it updates. */
  onto?: string;
}

export type Choice = LayerChoice | DesignChoice;

export function layerChoice(layer: LayerReport, onto: string | undefined): LayerChoice {
  const choice: LayerChoice = { kind: 'layer', wanted: true, layer, onto, addedFields: [] };
  const delivery = deliveryOf(choice);
  const unread = delivery ? compareDelivery(doc.project, delivery).unread : [];
  return {
    ...choice,
    addedFields: unread.filter(({ isNew }) => isNew).map(({ property }) => property.name),
  };
}

export function firstChoices(layers: LayerReport[], designs: DesignReport[]): Choice[] {
  const earlier = layers.map((layer) => earlierDeliveryOf(doc.project, layer));
  return [
    ...layers.map((layer, index) =>
      layerChoice(layer, earlier.indexOf(earlier[index]) === index ? earlier[index] : undefined),
    ),
    ...designs.map((design): Choice => ({
      kind: 'design',
      wanted: true,
      design,
      onto: destinationsOf(design)[0]?.value,
      typeNames: design.project.featureTypes.map(({ name }) => name),
    })),
  ];
}

export function isStyle({ format }: DesignReport): boolean {
  return SCHEMA_READERS.some((reader) => reader.label === format && reader.isStyle);
}

/** What a design can be applied to instead of being added, the likeliest first. */
export function destinationsOf(design: DesignReport): { value: string; label: string }[] {
  if (!doc.id || doc.types.length === 0) return [];
  if (design.format === DICTIONARY)
    return [{ value: doc.project.name, label: 'An update of this project' }];
  const drawn = isStyle(design) ? doc.types.filter((type) => type.geometry) : [];
  return drawn
    .toSorted((a, b) => Number(b === view.type) - Number(a === view.type))
    .map(({ name }) => ({ value: name, label: `The style of ${name}` }));
}

/** Puts a style on its type or a dictionary on the project, and says what that does. */
export function applyOnto(
  project: Project,
  { design, onto = '', typeNames }: DesignChoice,
): { project: Project; notes: string[] } {
  if (!isStyle(design)) {
    const updated = applyDictionary(project, design);
    return {
      project: updated.project,
      notes: updated.changes.length > 0 ? updated.changes : ['Nothing differs.'],
    };
  }
  const types = designIn(design, doc.origin.baseDir).featureTypes;
  const from = types.find(({ name }) => name === typeNames[0]) ?? types[0];
  if (!from) return { project, notes: ['The file holds no style.'] };
  const styled = applyStyle(project, onto, from);
  const notes = styled.unmatched.map(
    (name) => `The style reads ${name}, which ${onto} does not have.`,
  );
  const fields = applyFieldSettings(styled.project, onto, from);
  return {
    project: fields.project,
    notes: [`The style ${from.name} replaces the rules of ${onto}.`, ...notes, ...fields.notes],
  };
}

export function deliveryOf({ onto, layer }: LayerChoice): Delivery | undefined {
  const type = doc.types.find(({ name }) => name === onto);
  return type && { typeName: type.name, after: layer, before: sources.baselineOf(type) };
}

export function nameOf(choice: Choice): string {
  return choice.kind === 'layer' ? choice.layer.schema.name : choice.design.project.name;
}

export interface Imported {
  project: Project;
  /** The types that were added or changed, with the scan of their data. */
  types: { name: string; layer?: LayerReport }[];
  /** What could not be kept, such as a relation to a layer that was not chosen. */
  diagnostics: Diagnostic[];
}

export function applyChoices(start: Project, choices: Choice[], baseDir: string): Imported {
  const fresh = choices.flatMap((choice) =>
    choice.kind === 'layer' && !choice.onto ? [choice.layer] : [],
  );
  const added = addLayers(start, fresh, baseDir);
  const types: Imported['types'] = added.typeNames.map((name, index) => ({
    name,
    layer: fresh[index],
  }));
  let { project } = added;

  for (const choice of choices) {
    if (choice.kind === 'design' && choice.onto !== undefined) {
      project = applyOnto(project, choice).project;
      if (isStyle(choice.design)) types.push({ name: choice.onto });
      continue;
    }
    if (choice.kind === 'design') {
      const { design, typeNames, crs } = choice;
      const isWhole = typeNames.length === design.project.featureTypes.length;
      const merged = addDesign(project, design, {
        typeNames: isWhole ? undefined : typeNames,
        crs,
        baseDir,
      });
      project = merged.project;
      types.push(...merged.typeNames.map((name) => ({ name })));
      continue;
    }
    const delivery = deliveryOf(choice);
    if (!delivery) continue;
    project = applyDelivery(project, delivery, choice.addedFields, baseDir);
    types.push({ name: delivery.typeName, layer: choice.layer });
  }
  return { project, types, diagnostics: added.diagnostics };
}
