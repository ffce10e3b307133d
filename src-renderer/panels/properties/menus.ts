// What can be done with the selection, for the toolbar's menu and the context menus.
import DeriveDialog from '../../dialogs/DeriveDialog.svelte';
import RenameDialog from '../../dialogs/RenameDialog.svelte';
import { counted } from '../../../src-core/util/text';
import { dialogs } from '../../state/dialogs.svelte';
import { doc } from '../../state/document.svelte';
import { duplicate, indexOf, isOwn, moveBy, remove } from '../../state/editing';
import { view } from '../../state/view.svelte';
import { spell } from '../../ui/keys';
import type { MenuItem } from '../../ui/Menu.svelte';
import { pasteFields } from './paste-fields';

export function renameInBulk(): void {
  void dialogs.show(RenameDialog, {});
}

/** For the selected feature types or property types. */
export function itemMenu(): MenuItem[] {
  const paths = view.items.map(({ path }) => path);
  const what = paths.length === 1 ? view.item?.name : counted(paths.length, 'type');
  const type = view.propertyType ? undefined : view.type;
  const only = paths.length === 1 ? paths[0] : undefined;
  const ofTypes: MenuItem[] = [
    { label: `Export ${what}`, run: () => view.exportSelection() },
    { label: 'Rename in bulk…', run: renameInBulk },
    {
      label: 'Derive a type from it…',
      run: () => type && dialogs.show(DeriveDialog, { type }),
      disabled: !only,
    },
  ];
  return [
    ...(type ? ofTypes : []),
    ...arranging(only, (type ? doc.types : doc.propertyTypes).length, type !== undefined),
    { label: `Delete ${what}`, shortcut: 'Delete', run: () => remove(paths), separated: true },
  ];
}

export function propertyMenu(): MenuItem[] {
  const own = view.properties.filter(isOwn);
  const paths = own.map(({ path }) => path);
  const what = own.length === 1 ? own[0]!.name : counted(own.length, 'property', 'properties');
  return [
    { label: 'Rename in bulk…', run: renameInBulk },
    { label: 'Paste fields from a spreadsheet…', run: () => pasteFields() },
    ...arranging(own.length === 1 ? paths[0] : undefined, Infinity, true),
    {
      label: `Delete ${what}`,
      shortcut: 'Delete',
      run: () => remove(paths),
      disabled: own.length === 0,
      separated: true,
    },
  ];
}

function arranging(path: string | undefined, siblings: number, separated: boolean): MenuItem[] {
  if (path === undefined) return [];
  return [
    { label: 'Duplicate', shortcut: spell('CmdOrCtrl+D'), run: () => duplicate(path), separated },
    {
      label: 'Move up',
      shortcut: spell('Alt+↑'),
      run: () => moveBy(path, -1),
      disabled: indexOf(path) === 0,
    },
    {
      label: 'Move down',
      shortcut: spell('Alt+↓'),
      run: () => moveBy(path, 1),
      disabled: indexOf(path) === siblings - 1,
    },
  ];
}
