import { withNewerDefinition } from '../../../src-core/importing/newer-definition';
import { changeEntry } from '../../../src-core/model/mapped-paths';
import type { MappingEntry } from '../../../src-core/model/mapping';
import type { Scalar } from '../../../src-core/model/project';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import { InputError } from '../../../src-core/util/input-error';
import { checkValue } from '../../../src-core/constraints/check-value';
import { convertValue } from '../../../src-core/values/convert';
import { ask } from '../../dialogs/ask';
import { dataFilters, pickPaths } from '../../dialogs/picking';
import { doc } from '../../state/document.svelte';
import { jobs } from '../../state/jobs.svelte';

export function setEntry(type: ResolvedType, path: string, keys: MappingEntry): void {
  doc.change([changeEntry(type, path, keys)]);
}

/** Hands typed text on as a value of the property, or as none. Returns why it does not fit. */
export function commitValue(
  property: ResolvedProperty,
  text: string,
  use: (value: Scalar | undefined) => void,
): string | undefined {
  if (text === '') return void use(undefined);
  const converted = convertValue(text, property.type);
  if (!converted.ok) return converted.reason;
  const problem = checkValue({ ...property, list: false }, converted.value)[0]?.message;
  if (!problem) use((converted.value as Scalar | null) ?? undefined);
  return problem;
}

export async function takeNewerSchema(): Promise<void> {
  const title = 'Choose the newer schema';
  const [path] = await pickPaths({ mode: 'files', title, filters: dataFilters() });
  if (!path) return;
  const input = { sources: [{ path }], sampleRows: 0 };
  const { designs, diagnostics } = await jobs.run('scan', input, { label: 'Reading the schema' });
  if (!designs[0])
    throw new InputError(diagnostics[0]?.message ?? `${path} holds data, not a schema.`);
  const { project, notes } = withNewerDefinition(doc.project, designs[0], doc.origin.baseDir);
  const message = notes.length > 0 ? 'The mapping is kept. This changes:' : 'No property changes.';
  const details = [...notes, ...designs[0].diagnostics.map((one) => one.message)];
  if (await ask({ title: 'Take over the newer schema?', message, details }, ['Take over']))
    doc.edit(() => project);
}
