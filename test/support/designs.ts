// Reads schemas from text, as a scan does from files.
import { readerFor } from '../../src-core/formats/registry';
import { checkDesign } from '../../src-core/editing/checks';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { parseProject } from '../../src-core/model/file/parse';
import type { Project } from '../../src-core/model/project';
import { findType } from '../../src-core/model/resolve';
import { serializeProject } from '../../src-core/model/file/serialize';

/** `files` are those beside it, by name. Throws unless the design is free of errors. */
export async function readText(
  text: string,
  fileName = 'pasted.txt',
  files: Record<string, string> = {},
) {
  const reader = readerFor(text, fileName);
  if (!reader) throw new Error(`No reader takes ${fileName}`);
  const include = async (location: string) =>
    Object.hasOwn(files, location) ? { path: `/${location}`, text: files[location]! } : undefined;
  const design = await reader.read(text, { fileName, path: `/${fileName}`, include });
  return { format: reader.id, ...examined(design) };
}

/** The design as it is after saving and opening, with ways to look things up. */
export function examined({
  project: read,
  diagnostics,
}: {
  project: Project;
  diagnostics: Diagnostic[];
}) {
  const { project, diagnostics: faults } = parseProject(serializeProject(read));
  const errors = [...faults, ...(project ? checkDesign(project) : [])].filter(
    ({ severity }) => severity === 'error',
  );
  if (!project || errors.length > 0) throw new Error(JSON.stringify(errors));
  const type = (name: string) => findType(project, name)!;
  return {
    project,
    type,
    /** As they are written, by name. */
    declared: (name: string) =>
      Object.fromEntries(
        type(name).declared.properties.map(({ name: key, ...rest }) => [key, rest]),
      ),
    property: (typeName: string, name: string) =>
      type(typeName).properties.find((one) => one.name === name)!,
    losses: diagnostics.filter(({ severity }) => severity !== 'info').map(({ message }) => message),
  };
}
