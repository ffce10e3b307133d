import type { DesignReport } from '../../../src-core/data/profile/report';
import { InputError } from '../../../src-core/util/input-error';
import { applyStyle } from '../../../src-core/editing/edits/apply-style';
import { designIn } from '../../../src-core/editing/edits/merge';
import { applyFieldSettings } from '../../../src-core/formats/qml/apply';
import type { FeatureType, Project } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import type { Input } from './input';
import { printNote } from './terminal';

/** Puts styles onto the types of a project, and says onto which. */
export function withStyles(
  { project: original, baseDir }: Input,
  designs: DesignReport[],
  options: { type?: string; layer?: string },
): { project: Project; done: string } {
  const styles = designs
    .flatMap((design) => designIn(design, baseDir).featureTypes)
    .filter(({ name, style }) => style && (options.layer ?? name) === name);
  if (styles.length === 0)
    throw new InputError('There is no style to import. Check the name given with --layer.');

  let project = original;
  const styled = new Set<string>();
  for (const from of styles) {
    const typeName = options.type ?? typeFor(from, project);
    if (styled.has(typeName))
      throw new InputError(`There are several styles for ${typeName}. Choose one with --layer.`);
    styled.add(typeName);
    const result = applyStyle(project, typeName, from);
    const fields = applyFieldSettings(result.project, typeName, from);
    project = fields.project;
    for (const note of fields.notes) printNote(note);
    for (const name of result.unmatched)
      printNote(
        `warning: The style reads "${name}", and ${typeName} has no such property. Name another in its rules. [unknown-property]`,
      );
  }

  return { project, done: `Styled ${[...styled].join(', ')}` };
}

/** The only type with a geometry, or the one that the style is named after. */
function typeFor({ name }: FeatureType, project: Project): string {
  const names = resolveTypes(project).flatMap((type) => (type.geometry ? type.name : []));
  const match =
    names.length === 1 ? names[0] : names.find((one) => one.toLowerCase() === name.toLowerCase());
  if (match !== undefined) return match;
  throw new InputError(
    `Say with --type which feature type gets the style "${name}": ${names.join(', ') || 'none has a geometry'}.`,
  );
}
