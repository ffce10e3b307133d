import { pickPaths } from '../dialogs/picking';
import { jobs } from '../state/jobs.svelte';
import { notices } from '../state/notices.svelte';

export async function chooseGridFolder(): Promise<void> {
  const [folder] = await pickPaths({
    mode: 'folder',
    title: 'Folder with grid files for reprojection',
    startPath: await jobs.run('gridFolder', {}),
  });
  if (folder === undefined) return;
  await jobs.run('gridFolder', { choose: folder });
  notices.tell(`Reprojection now uses the grid files in ${folder}.`);
}

export async function forgetGridFolder(): Promise<void> {
  await jobs.run('gridFolder', { choose: null });
  notices.tell('Reprojection no longer uses a chosen folder of grid files.');
}
