// Where the user keeps PROJ's grid files. None is ever fetched.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { userDataFolder, writeUserData } from '../system/user-data';

const settingFile = (): string => join(userDataFolder(), 'grid-folder.json');

/** The folder that was chosen in the window. */
function chosenGridFolder(): string | undefined {
  try {
    const folder: unknown = JSON.parse(readFileSync(settingFile(), 'utf8'));
    return typeof folder === 'string' ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** Keeps a new choice, where null is none, and gives the folder that is now chosen. */
export async function gridFolder({
  choose,
}: {
  choose?: string | null;
}): Promise<string | undefined> {
  if (choose !== undefined) await writeUserData(settingFile(), choose);
  return chosenGridFolder();
}

/** The path of each file by its name. Of two with one name, that in the chosen folder counts. */
export function gridFiles(): Map<string, string> {
  const { PROJ_DATA, PROJ_LIB } = process.env;
  const folders = [chosenGridFolder(), ...(PROJ_DATA ?? PROJ_LIB ?? '').split(delimiter)];
  return new Map(folders.reverse().flatMap((folder) => (folder ? filesIn(folder) : [])));
}

/** A folder that has gone has no grids: each reprojection says what it used instead. */
function filesIn(folder: string): [name: string, path: string][] {
  try {
    return readdirSync(folder)
      .map((name): [string, string] => [name, join(folder, name)])
      .filter(([, path]) => statSync(path, { throwIfNoEntry: false })?.isFile());
  } catch {
    return [];
  }
}
