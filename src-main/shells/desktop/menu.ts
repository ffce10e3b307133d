import { Menu, type MenuItemConstructorOptions as Item, type WebContents } from 'electron';
import {
  COMMAND_IDS,
  COMMANDS,
  type CommandId,
  type MenuName,
} from '../../../src-core/api/commands';

const IS_MAC = process.platform === 'darwin';
const LINE: Item = { type: 'separator' };

/** On macOS a text field undoes only through the menu, so these items stay enabled there. */
function servesTextFields(id: CommandId): id is 'undo' | 'redo' {
  return IS_MAC && (id === 'undo' || id === 'redo');
}

export function installMenu(contents: WebContents, run: (id: CommandId) => void): void {
  const itemFor = (id: CommandId): Item => ({
    id,
    label: COMMANDS[id].label,
    accelerator: COMMANDS[id].shortcut,
    registerAccelerator: false,
    // macOS always registers the shortcut, and fires it for keys that the window let pass.
    click: (_item, _window, event) => {
      if (!event?.triggeredByAccelerator) run(id);
      else if (servesTextFields(id)) contents[id]();
    },
  });

  const groupsOf = (menu: MenuName): Item[][] => {
    const ids = COMMAND_IDS.filter((id) => COMMANDS[id].menu === menu);
    const groups = new Set(ids.map((id) => COMMANDS[id].group));
    return [...groups].map((group) =>
      ids.filter((id) => COMMANDS[id].group === group).map(itemFor),
    );
  };
  const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
  const menu = (label: MenuName, groups: Item[][]): Item => ({
    label: IS_MAC ? label : `&${label}`,
    submenu: groups.flatMap((group) => (group.length > 0 ? [LINE, ...group] : [])).slice(1),
  });

  const clipboard = roles('cut', 'copy', 'paste', 'selectAll');
  const [history = [], ...editing] = groupsOf('Edit');
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      ...(IS_MAC ? roles('appMenu') : []),
      menu('File', [...groupsOf('File'), roles(IS_MAC ? 'close' : 'quit')]),
      menu('Edit', [history, clipboard, ...editing]),
      menu('View', [
        ...groupsOf('View'),
        roles('zoomIn', 'zoomOut', 'resetZoom', 'togglefullscreen'),
      ]),
      ...(IS_MAC ? roles('windowMenu') : []),
      menu('Help', [...groupsOf('Help'), IS_MAC ? [] : roles('about')]),
    ]),
  );
  contents.on('context-menu', (_event, { isEditable, selectionText }) => {
    if (isEditable) Menu.buildFromTemplate(clipboard).popup();
    else if (selectionText) Menu.buildFromTemplate(roles('copy')).popup();
  });
}

export function enableCommands(enabled: CommandId[]): void {
  for (const id of COMMAND_IDS) {
    const item = Menu.getApplicationMenu()?.getMenuItemById(id);
    if (item) item.enabled = enabled.includes(id) || servesTextFields(id);
  }
}
