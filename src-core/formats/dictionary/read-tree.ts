// Puts each row under the one that it belongs to, which it may name by a new or an exported name.
import type { Code, Index, Property } from '../../model/project';
import type { FeatureRule } from '../../model/rules';
import { freeName } from '../../util/text';
import { MOST_NESTING } from '../../importing/notes';
import { readNames, readText } from './cells';
import { itemOf } from './read-item';
import type { Problems, Row } from './read-rows';
import * as sheets from './sheets';

export interface Node {
  row: Row;
  item: Property;
  /** Absent for a row that was added. */
  exportedName?: string;
  members: Family;
  codes: { row: Row; item: Code }[];
  indexes: { row: Row; item: Index }[];
  rules: { row: Row; item: FeatureRule }[];
}

/** The items that stand side by side. */
export class Family {
  readonly nodes: Node[] = [];
  private byName?: Map<string, Set<Node>>;

  /** Asked only once the family is complete. Several where a new name is another's old one. */
  called(name: string): Node[] {
    if (!this.byName) {
      this.settleIdentities();
      this.byName = new Map();
      for (const node of this.nodes) {
        for (const one of [node.item.name, node.exportedName ?? node.item.name]) {
          this.byName.set(one, (this.byName.get(one) ?? new Set<Node>()).add(node));
        }
      }
    }
    return [...(this.byName.get(name) ?? [])];
  }

  /** A copied row has the id of its original. The one that kept its name keeps the id. */
  settleIdentities(): void {
    if (this.byName) return;
    const said = ({ row }: Node, column: sheets.SheetColumn): string => readText(row.cell(column));
    const isUnchanged = (node: Node): boolean =>
      said(node, sheets.EXPORTED_NAME) === node.item.name;
    const owners = new Map<string, Node>();
    for (const node of [...this.nodes.filter(isUnchanged), ...this.nodes]) {
      const id = said(node, sheets.ID);
      if (id !== '' && !owners.has(id)) owners.set(id, node);
    }
    for (const node of this.nodes) {
      let id = said(node, sheets.ID);
      if (owners.get(id) === node)
        node.exportedName = said(node, sheets.EXPORTED_NAME) || undefined;
      else owners.set((id = freeName(node.item.name, (one) => owners.has(one))), node);
      if (id !== node.item.name) node.item.id = id;
    }
  }
}

export function treeOf(rows: Row[], problems: Problems): { types: Family; sharedTypes: Family } {
  const [types, sharedTypes] = [new Family(), new Family()];

  function find(family: Family, name: string, place: string, what: string): Node | undefined {
    const [node, other] = family.called(name);
    if (node && (!other || other.item.name === node.item.name)) return node;
    const fault = node
      ? `"${name}" is the new name of one row and the old name of another. Rename in two imports.`
      : `there is no ${what} "${name}". Correct the name, or delete this row too.`;
    problems.error(place, fault);
    return undefined;
  }

  function holderOf(row: Row, parents: string[]): Pick<Node, 'members'> | undefined {
    const owner = row.sheet === sheets.SHARED_TYPES ? '' : readText(row.cell(sheets.OWNER));
    const isShared = row.sheet === sheets.SHARED_TYPES || (row.sheet === sheets.CODES && !owner);
    let holder = isShared
      ? { members: sharedTypes }
      : find(types, owner, row.place(sheets.OWNER), 'feature type');
    for (const name of parents) {
      const what = holder?.members === sharedTypes ? 'property type' : 'property';
      holder &&= find(holder.members, name, row.place(sheets.PARENT), what);
    }
    return holder;
  }

  const placed = rows.map((row) => {
    const hasParents = row.sheet.columns.includes(sheets.PARENT);
    const parents = hasParents ? readNames(row.cell(sheets.PARENT), '.') : [];
    return { row, parents, depth: row.sheet === sheets.TYPES ? -1 : parents.length };
  });
  // Outermost first, so that rows may stand in any order.
  for (const { row, parents, depth } of placed.sort((a, b) => a.depth - b.depth)) {
    const item = itemOf(row, problems);
    if (depth > MOST_NESTING) {
      problems.error(row.place(sheets.PARENT), `it is nested over ${MOST_NESTING} deep.`);
    } else if (row.sheet === sheets.INDEXES) {
      (holderOf(row, []) as Node | undefined)?.indexes.push({ row, item: item as Index });
    } else if (row.sheet === sheets.RULES) {
      const rule = item as FeatureRule;
      if (rule.list) rule.list.cases ??= [];
      (holderOf(row, []) as Node | undefined)?.rules.push({ row, item: rule });
    } else if (row.sheet === sheets.CODES) {
      if (depth === 0) problems.error(row.place(sheets.PARENT), 'name the list of this code.');
      else (holderOf(row, parents) as Node | undefined)?.codes.push({ row, item: item as Code });
    } else if ('name' in item) {
      const family = row.sheet === sheets.TYPES ? types : holderOf(row, parents)?.members;
      const node = {
        row,
        item: item as Property,
        members: new Family(),
        codes: [],
        indexes: [],
        rules: [],
      };
      family?.nodes.push(node);
    } else {
      problems.error(row.place(sheets.NAME), 'it is empty. Give a name, or delete the row.');
    }
  }
  return { types, sharedTypes };
}
