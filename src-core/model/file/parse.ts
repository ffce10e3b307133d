import { hasErrors, type Diagnostic } from '../diagnostic';
import { positionAt } from './locate';
import { segmentsOf, valueAt, type Pointer } from '../pointer';
import { FORMAT_VERSION, type Project } from '../project';
import { JsonSyntaxError, readJson, type ReadJson } from './read-json';
import { schemaDiagnostics } from './schema-diagnostics';

export interface ParsedProject {
  /** Absent when any diagnostic is an error. */
  project?: Project;
  diagnostics: Diagnostic[];
  syntaxError?: { offset: number; length: number };
}

/** Reads a project file and checks its form. `checkDesign` checks its meaning. */
export function parseProject(
  text: string,
  read: (text: string) => ReadJson = readJson,
): ParsedProject {
  if (text.trim() === '') {
    const message = 'The project file is empty. It needs formatVersion, name and featureTypes.';
    return { ...refusal('syntax', message, ''), syntaxError: { offset: 0, length: 0 } };
  }
  try {
    const { value, repeatedKeys } = read(text);
    const version = valueAt(value, '/formatVersion');
    if (typeof version === 'number' && version > FORMAT_VERSION) {
      const message =
        `This project has format version ${version}, and this FeatureType Studio reads up to ` +
        `version ${FORMAT_VERSION}. Update FeatureType Studio to open it.`;
      return refusal('newer-version', message, '/formatVersion');
    }
    const diagnostics = [...repeatedKeys.map(repeatedKey), ...schemaDiagnostics(value)];
    return hasErrors(diagnostics) ? { diagnostics } : { project: value as Project, diagnostics };
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    const { line, column } = positionAt(text, error.range.offset);
    const message = `Line ${line}, column ${column}: ${error.message}`;
    return { ...refusal('syntax', message, ''), syntaxError: error.range };
  }
}

function refusal(code: string, message: string, path: Pointer): ParsedProject {
  return { diagnostics: [{ code, severity: 'error', message, path }] };
}

/** An error, because the next save would drop one of the two values. */
function repeatedKey(path: Pointer): Diagnostic {
  const message = `"${segmentsOf(path).at(-1)}" appears twice in the same object. Remove one.`;
  return { code: 'duplicate-key', severity: 'error', message, path };
}
