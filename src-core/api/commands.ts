export type MenuName = 'File' | 'Edit' | 'View' | 'Help';

export interface CommandInfo {
  label: string;
  menu: MenuName;
  /** Menus put a line between groups. */
  group: number;
  /** In Electron's notation. The window handles the keys itself, so both shells behave alike. */
  shortcut?: string;
}

const commands = {
  newProject: { label: 'New project', menu: 'File', group: 1, shortcut: 'CmdOrCtrl+N' },
  open: { label: 'Open…', menu: 'File', group: 1, shortcut: 'CmdOrCtrl+O' },
  openExample: { label: 'Open the example', menu: 'File', group: 1 },
  importAnything: { label: 'Import…', menu: 'File', group: 2, shortcut: 'CmdOrCtrl+I' },
  importFiles: { label: 'Import files…', menu: 'File', group: 2 },
  importFolder: { label: 'Import a folder…', menu: 'File', group: 2 },
  save: { label: 'Save', menu: 'File', group: 3, shortcut: 'CmdOrCtrl+S' },
  saveAs: { label: 'Save as…', menu: 'File', group: 3, shortcut: 'CmdOrCtrl+Shift+S' },
  saveReport: { label: 'Save a report of the check…', menu: 'File', group: 4 },
  compare: { label: 'Compare with…', menu: 'File', group: 4 },
  publish: { label: 'Publish…', menu: 'File', group: 4 },
  closeProject: { label: 'Close project', menu: 'File', group: 5 },
  undo: { label: 'Undo', menu: 'Edit', group: 1, shortcut: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', menu: 'Edit', group: 1, shortcut: 'CmdOrCtrl+Shift+Z' },
  addFeatureType: { label: 'Add feature type…', menu: 'Edit', group: 2 },
  addPropertyType: { label: 'Add property type', menu: 'Edit', group: 2 },
  addProperty: { label: 'Add property', menu: 'Edit', group: 2, shortcut: 'CmdOrCtrl+Enter' },
  renameInBulk: { label: 'Rename in bulk…', menu: 'Edit', group: 2 },
  addConnection: { label: 'Add connection…', menu: 'Edit', group: 2 },
  projectSettings: { label: 'Project settings…', menu: 'Edit', group: 3 },
  chooseGridFolder: { label: 'Choose grid folder…', menu: 'Edit', group: 3 },
  forgetGridFolder: { label: 'Forget grid folder', menu: 'Edit', group: 3 },
  search: { label: 'Search…', menu: 'View', group: 1, shortcut: 'CmdOrCtrl+K' },
  showProperties: { label: 'Properties', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+1' },
  showJson: { label: 'JSON', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+2' },
  showDiagram: { label: 'Diagram', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+3' },
  showData: { label: 'Data', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+4' },
  showStyle: { label: 'Style', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+5' },
  showPreview: { label: 'Try it', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+6' },
  showExport: { label: 'Export', menu: 'View', group: 2, shortcut: 'CmdOrCtrl+7' },
  toggleMap: { label: 'Show or hide the map', menu: 'View', group: 3 },
  toggleTheme: { label: 'Switch light and dark', menu: 'View', group: 3 },
  showShortcuts: { label: 'Keyboard shortcuts', menu: 'Help', group: 1 },
} satisfies Record<string, CommandInfo>;

export type CommandId = keyof typeof commands;

/** The one list behind the native menus, the in-app menu, the shortcuts and the search box. */
export const COMMANDS: Record<CommandId, CommandInfo> = commands;

export const COMMAND_IDS = Object.keys(commands) as CommandId[];
