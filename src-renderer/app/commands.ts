import type { FileFilter } from '../../src-core/api/api';
import type { CommandId } from '../../src-core/api/commands';
import CommandPalette from './CommandPalette.svelte';
import NewTypeDialog from '../dialogs/NewTypeDialog.svelte';
import ProjectSettings from '../dialogs/ProjectSettings.svelte';
import Shortcuts from './Shortcuts.svelte';
import CompareDialog from '../panels/servers/CompareDialog.svelte';
import { editConnection } from '../panels/servers/connections';
import PublishDialog from '../panels/servers/PublishDialog.svelte';
import { dialogs } from '../state/dialogs.svelte';
import { doc } from '../state/document.svelte';
import { newProperties, newPropertyType } from '../state/editing';
import { askWhatToImport, openPaths, pickAndImport } from '../flows/importing';
import type { Command } from '../flows/commands';
import { chooseGridFolder, forgetGridFolder } from '../flows/grid-folder';
import { renameInBulk } from '../panels/properties/menus';
import { closeProject, newProject, openExample } from '../flows/opening';
import { dataFilters, pickPaths, PROJECT_FILTER } from '../dialogs/picking';
import { saveReport } from '../flows/report';
import { save, saveAs } from '../flows/saving';
import { theme } from '../ui/theme.svelte';
import { view, type Tab } from '../state/view.svelte';

const always = (): boolean => true;
const editable = (): boolean => doc.id !== undefined && !doc.halfTyped;
const showTab = (tab: Tab): Command => ({ run: () => (view.tab = tab) });

const openFilters = (): FileFilter[] => [
  { name: 'Projects and data', extensions: ['json', ...(dataFilters()[0]?.extensions ?? [])] },
  PROJECT_FILTER,
];

export const commands: Record<CommandId, Command> = {
  newProject: { run: newProject, enabled: always },
  open: {
    run: async () =>
      openPaths(await pickPaths({ mode: 'files', title: 'Open', filters: openFilters() })),
    enabled: always,
  },
  openExample: { run: openExample, enabled: always },
  importAnything: { run: askWhatToImport, enabled: always },
  importFiles: { run: () => pickAndImport('files'), enabled: always },
  importFolder: { run: () => pickAndImport('folder'), enabled: always },
  save: { run: save },
  saveAs: { run: saveAs },
  saveReport: { run: saveReport, enabled: editable },
  compare: { run: () => dialogs.show(CompareDialog, {}), enabled: editable },
  publish: { run: () => dialogs.show(PublishDialog, {}), enabled: editable },
  addConnection: { run: () => editConnection(), enabled: editable },
  closeProject: { run: closeProject },
  undo: { run: () => doc.step(-1), enabled: () => doc.canUndo },
  redo: { run: () => doc.step(1), enabled: () => doc.canRedo },
  addFeatureType: { run: () => dialogs.show(NewTypeDialog, {}), enabled: editable },
  addPropertyType: { run: () => newPropertyType('plain'), enabled: editable },
  addProperty: {
    run: () => newProperties(),
    enabled: () => editable() && view.item?.properties !== undefined,
  },
  projectSettings: { run: () => dialogs.show(ProjectSettings, {}), enabled: editable },
  renameInBulk: { run: renameInBulk, enabled: () => editable() && view.item !== undefined },
  chooseGridFolder: { run: chooseGridFolder, enabled: always },
  forgetGridFolder: { run: forgetGridFolder, enabled: always },
  search: { run: () => dialogs.show(CommandPalette, {}), enabled: always },
  showProperties: showTab('properties'),
  showJson: showTab('json'),
  showDiagram: showTab('diagram'),
  showData: showTab('data'),
  showStyle: showTab('style'),
  showPreview: showTab('preview'),
  showExport: showTab('export'),
  toggleMap: { run: () => (view.mapShown = !view.mapShown) },
  toggleTheme: { run: () => theme.toggle(), enabled: always },
  showShortcuts: { run: () => dialogs.show(Shortcuts, {}), enabled: always },
};
