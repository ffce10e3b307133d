import type { Violation } from '../../src-core/data/profile/report';
import { isWithin, segmentsOf, type Pointer } from '../../src-core/model/pointer';
import type { ResolvedProperty } from '../../src-core/model/resolve';
import type { Tab } from '../app/views';
import { doc } from './document.svelte';

export type { Tab };

export interface PropertyLine {
  property: ResolvedProperty;
  depth: number;
}

export interface FeaturePick {
  typeName: string;
  row: number;
  /** A pick in the table moves the map, and a pick on the map moves the table. */
  by: 'map' | 'table';
}

/** The parts of a feature type that are edited elsewhere than under Properties. */
const OWN_TABS: [place: RegExp, tab: Tab][] = [
  [/^\/featureTypes\/\d+\/rules\//, 'rules'],
  [/^\/featureTypes\/\d+\/source\/(mapping|filter|corrections)/, 'mapping'],
];
const NO_PATHS: ReadonlySet<Pointer> = new Set();

/** What the user is looking at. None of it is part of the project. */
class View {
  #tab = $state<Tab>('properties');
  drawer = $state<'problems' | 'suggestions'>();
  mapShown = $state(true);
  locale = $state<string>();
  hiddenTypes = $state.raw<string[]>([]);
  feature = $state.raw<FeaturePick>();
  violation = $state.raw<Pick<Violation, 'featureType' | 'property' | 'rule' | 'name'>>();
  /** The rows that the table is narrowed to, which the map marks. */
  markedRows = $state.raw<{ typeName: string; rows: number[] }>();
  /** A place in the project that the form or the JSON editor should bring into view. */
  revealed = $state.raw<{ path: Pointer }>();
  /** A name field to focus as soon as it is shown. */
  naming = $state<Pointer>();

  /** The Export view writes only the selected types. */
  exportsSelection = $state(false);
  /** Narrows the grid of properties. */
  propertyFilter = $state('');

  #chosenPath = $state<Pointer>('');
  #propertyPaths = $state.raw(NO_PATHS);
  #itemPaths = $state.raw(NO_PATHS);

  propertyType = $derived(doc.propertyTypes.find(({ path }) => path === this.#chosenPath));
  #lastTypePath = $state<Pointer>('');
  /** The selected feature type; while a property type is selected, the one before it. */
  type = $derived(doc.types.find(({ path }) => path === this.#lastTypePath) ?? doc.types[0]);
  item = $derived(this.propertyType ?? this.type);
  itemPath = $derived(this.item?.path);

  /** The selected item, with those that are selected beside it. */
  items = $derived(
    this.#itemPaths.size > 1
      ? [...doc.types, ...doc.propertyTypes].filter(({ path }) => this.#itemPaths.has(path))
      : [this.item ?? []].flat(),
  );

  typeNames = $derived(
    (this.propertyType ? [this.type ?? []].flat() : this.items).map(({ name }) => name),
  );

  /** The properties of the selected item, nested ones after their parent. */
  lines = $derived(linesOf(this.item?.properties ?? [], 0));
  properties = $derived(
    this.lines.map((line) => line.property).filter((p) => this.#propertyPaths.has(p.path)),
  );

  get tab(): Tab {
    return this.#tab;
  }

  set tab(tab: Tab) {
    if (tab !== this.#tab) this.feature = undefined;
    this.#tab = tab;
  }

  selectItem(path: Pointer, beside: Pointer[] = []): void {
    if (path !== this.itemPath) this.propertyFilter = '';
    if (path.startsWith('/featureTypes/')) this.#lastTypePath = path;
    this.#chosenPath = path;
    this.#itemPaths = beside.length > 0 ? new Set([path, ...beside]) : NO_PATHS;
    this.#propertyPaths = NO_PATHS;
    if (this.feature?.typeName !== this.type?.name) this.feature = undefined;
  }

  selectProperties(paths: Pointer[]): void {
    this.#propertyPaths = new Set(paths);
  }

  isSelected({ path }: ResolvedProperty): boolean {
    return this.#propertyPaths.has(path);
  }

  /** Selects the item and property that a path lies in. */
  select(path: Pointer): void {
    const [list, index] = segmentsOf(path);
    if (index === undefined || (list !== 'featureTypes' && list !== 'propertyTypes')) return;
    this.selectItem(`/${list}/${index}`);
    const line = this.lines.findLast(({ property }) => isWithin(path, property.path));
    if (line) this.selectProperties([line.property.path]);
  }

  /** Goes to a path: in the JSON when that is open or the form has no place for it. */
  reveal(path: Pointer): void {
    const inForm = !doc.halfTyped && /^\/(featureTypes|propertyTypes)\/\d/.test(path);
    this.select(path);
    const formTab = OWN_TABS.find(([place]) => place.test(path))?.[1] ?? 'properties';
    if (this.tab !== 'json') this.tab = inForm ? formTab : 'json';
    this.revealed = { path };
  }

  exportSelection(): void {
    this.exportsSelection = true;
    this.tab = 'export';
  }

  reset(): void {
    this.selectItem(doc.types.find((type) => type.source)?.path ?? '/featureTypes/0');
    this.tab = 'properties';
    this.hiddenTypes = [];
    this.exportsSelection = false;
    this.propertyFilter = '';
    this.drawer = this.locale = this.feature = undefined;
    this.violation = this.markedRows = this.revealed = undefined;
  }
}

const knownLines = new WeakMap<ResolvedProperty, PropertyLine>();

/** The same object while its property is, so that the grid leaves its line alone. */
function lineOf(property: ResolvedProperty, depth: number): PropertyLine {
  if (knownLines.get(property)?.depth !== depth) knownLines.set(property, { property, depth });
  return knownLines.get(property)!;
}

function linesOf(properties: ResolvedProperty[], depth: number): PropertyLine[] {
  return properties.flatMap((property) => [
    lineOf(property, depth),
    ...linesOf(property.properties ?? [], depth + 1),
  ]);
}

export const view = new View();
