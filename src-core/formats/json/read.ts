import { dirname } from '../../util/path';
import { InputError } from '../../util/input-error';
import { locate } from '../../model/file/locate';
import { parseProject } from '../../model/file/parse';
import { absoluteSource } from '../../model/sources';
import type { Design, ReadContext } from '../../importing/reader';

/** Another project as a design. Its faults come along, to be mended where they can be seen. */
export function readProject(text: string, { fileName, path }: ReadContext): Design {
  const { project, diagnostics, syntaxError } = parseProject(text);
  if (!project) {
    const fault = diagnostics.find(({ severity }) => severity === 'error')!;
    const line = syntaxError ? '' : `, line ${locate(text, fault.path).line}`;
    throw new InputError(`${fileName}${line}: ${fault.message}`);
  }
  const featureTypes = project.featureTypes.map((type) =>
    type.source && path
      ? { ...type, source: absoluteSource(type.source, dirname(path), project.connections) }
      : type,
  );
  return { project: { ...project, featureTypes }, diagnostics: [] };
}
