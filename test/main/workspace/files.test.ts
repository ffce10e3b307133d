import * as fs from 'node:fs';
import * as fsPromises from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { writeAtomically } from '../../../src-main/system/atomic-write';
import { readTextFile } from '../../../src-main/system/text-file';
import { folderForTest } from '../../support/workspace';

vi.mock('node:fs/promises', { spy: true });

function fileWith(content: string | Uint8Array) {
  const folder = folderForTest();
  const path = join(folder, 'town.ftype.json');
  fs.writeFileSync(path, content);
  return { folder, path };
}

describe('an atomic write', () => {
  test('replaces the content, keeps the mode and leaves nothing else', async () => {
    const { folder, path } = fileWith('old');
    fs.chmodSync(path, 0o660);
    const { mode } = fs.statSync(path);
    await writeAtomically(path, 'new');
    expect(fs.readFileSync(path, 'utf8')).toBe('new');
    expect(fs.statSync(path).mode).toBe(mode);
    expect(fs.readdirSync(folder)).toEqual(['town.ftype.json']);
  });

  test('leaves the old file whole when the disk fills halfway', async () => {
    const { folder, path } = fileWith('old');
    const { open } = await vi.importActual<typeof fsPromises>('node:fs/promises');
    vi.mocked(fsPromises.open).mockImplementationOnce(async (...args) => {
      const file = await open(...args);
      file.writeFile = async () => {
        await file.write('ne');
        throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
      };
      return file;
    });
    await expect(writeAtomically(path, 'new')).rejects.toThrow(/town.ftype.json: the disk is full/);
    expect(fs.readFileSync(path, 'utf8')).toBe('old');
    expect(fs.readdirSync(folder)).toEqual(['town.ftype.json']);
  });

  test('names a missing folder, and a folder in the way', async () => {
    const folder = folderForTest();
    await expect(writeAtomically(join(folder, 'no', 'a'), '')).rejects.toThrow(
      /folder does not exist/,
    );
    await expect(writeAtomically(folder, '')).rejects.toMatchObject({ name: 'InputError' });
  });

  // Windows lets only administrators make links.
  if (process.platform !== 'win32') {
    test.each(['town.ftype.json', 'not-yet.json'])('writes through a link to %s', async (name) => {
      const { folder } = fileWith('old');
      const link = join(folder, 'link.json');
      fs.symlinkSync(name, link);
      await writeAtomically(link, 'new');
      expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
      expect(fs.readFileSync(join(folder, name), 'utf8')).toBe('new');
    });
  }
});

describe('a text file', () => {
  const text = '{"name": "Côte 名"}';

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ])('is read from %s', async (_, bytes) => {
    expect(await readTextFile(fileWith(bytes).path)).toBe(text);
  });

  test('in a legacy code page is refused, with the line', async () => {
    const { path } = fileWith(Buffer.from('{\n"Côte"}', 'latin1'));
    await expect(readTextFile(path)).rejects.toThrow(/town.ftype.json: line 2 is not UTF-8/);
  });

  test('that is huge is refused', async () => {
    const { path } = fileWith('');
    fs.truncateSync(path, 65 * 1024 * 1024);
    await expect(readTextFile(path)).rejects.toThrow(/larger than 64 MB/);
  });
});
