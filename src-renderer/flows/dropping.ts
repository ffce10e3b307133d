import { api } from '../state/api';
import { pathOfFile } from '../state/connection';
import { openPaths } from './importing';
import { notices } from '../state/notices.svelte';

const CHUNK_BYTES = 4 * 1024 * 1024;

export async function openDropped(transfer: DataTransfer): Promise<void> {
  // A drop's items are gone after the first await.
  const files = [...transfer.files];
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);

  const paths = files.flatMap((file) => pathOfFile(file) ?? []);
  if (paths.length === files.length) return openPaths(paths);

  // A browser hides where a file lies, so the app works on a copy.
  const dropId = crypto.randomUUID();
  const copies: string[] = [];
  const dropped = entries.length > 0 ? entries : files;
  for (const item of dropped) {
    const inside = item instanceof File ? [{ file: item, path: item.name }] : await filesIn(item);
    const copied: string[] = [];
    for (const { file, path } of inside) copied.push(await copy(dropId, path, file));
    // The copy of a folder's first file tells where the copy of the folder is.
    const depth = (inside[0]?.path.length ?? 0) - item.name.length;
    if (copied[0]) copies.push(copied[0].slice(0, copied[0].length - depth));
  }
  notices.tell('A browser hands over a copy of dropped files. Use Import to link the originals.');
  await openPaths(copies, true);
}

async function filesIn(entry: FileSystemEntry): Promise<{ file: File; path: string }[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    );
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: { file: File; path: string }[] = [];
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (children.length === 0) return found;
    for (const inner of children) found.push(...(await filesIn(inner)));
  }
}

async function copy(dropId: string, relativePath: string, file: File): Promise<string> {
  for (let offset = 0; ; offset += CHUNK_BYTES) {
    const bytes = new Uint8Array(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer());
    const path = await api.receiveFile({ dropId, relativePath, offset, bytes });
    if (offset + CHUNK_BYTES >= file.size) return path;
  }
}
