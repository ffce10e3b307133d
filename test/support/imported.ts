import { dirname } from 'node:path';
import { addLayers } from '../../src-core/data/infer';
import { emptyProject } from '../../src-core/editing/edits/project';
import { scan } from '../../src-main/jobs/scan';

/** The project that importing a file gives, and the first rows of its first layer. */
export async function imported(path: string, sampleRows = 0) {
  const { layers, diagnostics } = await scan(
    { sources: [{ path }], sampleRows },
    { progress() {} },
  );
  if (diagnostics.length > 0) throw new Error(diagnostics[0]!.message);
  return {
    project: addLayers(emptyProject('test'), layers, dirname(path)).project,
    rows: layers[0]!.sample,
  };
}
