import { basename, dirname, join, relative } from '../../src-core/util/path';
import type { SourceOption } from '../../src-core/data/store';
import type { Change } from '../../src-core/model/change';
import { child, type Pointer } from '../../src-core/model/pointer';
import type { ResolvedType } from '../../src-core/model/resolve';
import CrsPicker from '../form/CrsPicker.svelte';
import { api } from '../state/api';
import { dialogs } from '../state/dialogs.svelte';
import { doc } from '../state/document.svelte';
import { dataFilters, pickPaths } from '../dialogs/picking';
import { sourceOf, sources } from '../state/sources.svelte';

/** Points a type at another file. Missing files that moved along with it are found as well. */
export async function relinkSource(type: ResolvedType): Promise<void> {
  const [path] = await pickPaths({
    mode: 'files',
    title: `Choose the data of ${type.name}`,
    filters: dataFilters(),
  });
  if (!path) return;

  const changes = [linkTo(type, path)];
  for (const other of doc.types) {
    if (other.path === type.path || sources.stateOf(other)?.status !== 'missing') continue;
    const beside = join(dirname(path), basename(sourceOf(other)?.path ?? ''));
    if ((await api.sourceStamp(beside)) !== null) changes.push(linkTo(other, beside));
  }
  doc.change(changes);
}

function linkTo(type: ResolvedType, path: string): Change {
  return { path: child(type.path, 'source', 'path'), value: relative(doc.origin.baseDir, path) };
}

/** Overrides a guess about the source of a type, or with no value goes back to the guess. */
export function overrideSource(
  type: ResolvedType,
  option: SourceOption,
  value: string | undefined,
): void {
  const changes: Change[] = [{ path: child(type.path, 'source', option), value }];

  // Correcting the CRS of the data corrects the design too, unless that reprojects on purpose.
  const { geometry } = type;
  const sourceCrs = sources.reportOf(type)?.geometries[0]?.spec.crs;
  const followsSource = geometry?.declared.geometry && geometry.geometry?.crs === sourceCrs;
  if (option === 'crs' && value !== undefined && followsSource) {
    changes.push(
      { path: child(geometry.path, 'geometry', 'crs'), value },
      { path: child(geometry.path, 'geometry', 'wkt') },
    );
  }
  doc.change(changes);
}

/** Asks for the CRS of the geometry at a path. A source without one is then read in it too. */
export async function chooseCrs(geometryPath: Pointer): Promise<void> {
  const picked = await dialogs.show(CrsPicker, { none: 'Leave it unknown' });
  if (picked?.code) doc.change([{ path: child(geometryPath, 'crs'), value: picked.code }]);
}
