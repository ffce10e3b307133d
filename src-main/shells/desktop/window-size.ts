import { join } from 'node:path';
import { screen, type BrowserWindow } from 'electron';
import { readUserData, userDataFolder, writeUserData } from '../../system/user-data';

interface WindowSize {
  width: number;
  height: number;
  maximized: boolean;
}

export const MINIMUM_SIZE = { minWidth: 1024, minHeight: 640 };

const sizeFile = join(userDataFolder(), 'window.json');

export async function rememberedSize(): Promise<WindowSize> {
  const stored = (await readUserData(sizeFile)) as Partial<WindowSize> | undefined;
  const available = screen.getPrimaryDisplay().workAreaSize;
  const fit = (wanted: number, least: number, most: number): number =>
    Math.round(Math.max(least, Math.min(wanted, most)));
  return {
    width: fit(Number(stored?.width) || 1440, MINIMUM_SIZE.minWidth, available.width),
    height: fit(Number(stored?.height) || 900, MINIMUM_SIZE.minHeight, available.height),
    maximized: stored?.maximized === true,
  };
}

export async function rememberSize(window: BrowserWindow): Promise<void> {
  const { width, height } = window.getNormalBounds();
  const size: WindowSize = { width, height, maximized: window.isMaximized() };
  await writeUserData(sizeFile, size).catch(() => undefined);
}
