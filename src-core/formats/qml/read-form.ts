// The field settings and the form of a layer, in a QML file or a project.
import { takesConstraint } from '../../constraints/table';
import { addBound, literalOf } from '../../importing/constraints';
import type { ImportNotes } from '../../importing/notes';
import type { Code, FeatureType, Property, PropertyType, ValueType } from '../../model/project';
import { isNumeric, VALUE_TYPES } from '../../model/value-types';
import { orLeftOut, Unreadable } from '../../targets/style/unreadable';
import { quoteName } from '../../util/quote';
import { childNamed, childrenNamed, textIn, type XmlNode } from '../../xml/read';
import { optionNamed } from './options';
import { readComputed } from './read-computed';
import { ConstraintReader, termsOf } from './read-constraints';
import { argumentsOf, readQgisOperand, readQgisTemplate, tokensOf } from './read-expression';
import { Settings } from './read-values';
import { CONSTRAINT, DESIGN_OPTION, NULL_CODE, OPEN_RANGE, STRENGTH } from './syntax';

/** A field that takes its values from another layer. */
export interface Lookup {
  property: Property;
  node: XmlNode;
  /** The options of the widget. */
  config: Settings;
}

interface Widget {
  kind: string;
  node?: XmlNode;
  options?: XmlNode;
  config: Settings;
  /** What an export recorded of the property. */
  design: Map<string | undefined, string | undefined>;
}

/** The elements that concern one field, by the name of the list that each stands in. */
type Entries = Partial<Record<(typeof LISTS)[number], XmlNode>>;

const LISTS = [
  'fieldConfiguration',
  'aliases',
  'defaults',
  'constraints',
  'constraintExpressions',
  'expressionfields',
] as const;
/** Widgets that say nothing about the values. */
const PLAIN_WIDGETS =
  /^(?:|TextEdit|DateTime|Binary|JsonEdit|KeyValue|List|UniqueValues|Enumeration)$/;
/** The parts of a layer that a design has no place for, where they are filled. */
const UNREAD = new Map([
  ['vectorjoins', 'The joins are left out.'],
  ['editforminit', 'The Python code of the form is left out.'],
  ['editform', 'The Qt Designer form is left out.'],
  ['mapTip', 'The map tip is left out.'],
  ['edittypes', 'The field settings of QGIS 2 are left out. Save the file again in QGIS 3.'],
]);
/** By the number of their QVariant type. */
const VIRTUAL_TYPES: Record<string, ValueType> = {
  1: 'boolean',
  2: 'int32',
  4: 'int64',
  6: 'float64',
};

export class FormReader {
  private readonly fields = new Map<string, Entries>();

  constructor(
    private readonly layer: XmlNode,
    private readonly notes: ImportNotes,
    /** The codes of the layers that only hold a list, by their id. */
    private readonly codeLists?: Map<string, Code[] | undefined>,
  ) {
    for (const list of LISTS) {
      for (const node of childNamed(layer, list)?.children ?? []) {
        const name = node.attributes.get('field') ?? node.attributes.get('name');
        if (name) this.fields.set(name, { ...this.fields.get(name), [list]: node });
      }
    }
  }

  get isEmpty(): boolean {
    return this.fields.size === 0;
  }

  /** For a layer whose data is not at hand. `known` has the fields that the style reads. */
  guessType(known: FeatureType): FeatureType {
    const hints = new Map(known.properties.map(({ name, type }) => [name, type]));
    const listed = [...this.fields].map(([name, entries]): Property => {
      const type = this.typeOf(entries) ?? hints.get(name) ?? 'text';
      return isRowKey(name, entries) ? { name, type: 'int64', generated: true } : { name, type };
    });
    const others = known.properties.filter(({ name }) => !this.fields.has(name));
    const key = listed.find(({ generated }) => generated);
    return { primaryKey: key && [key.name], ...known, properties: [...listed, ...others] };
  }

  /** Changes the type in place. `shared` are the property types that it uses. */
  applyTo(type: FeatureType, shared: PropertyType[] = []): Lookup[] {
    const { notes } = this;
    for (const [name, { expressionfields: node }] of this.fields) {
      if (node && !type.properties.some((one) => one.name === name))
        type.properties.push({ name, type: this.typeOf({ expressionfields: node }), from: '' });
    }
    const byName = new Map(type.properties.map((one) => [one.name, one]));
    const folded = new Map(type.properties.map((one) => [one.name.toLowerCase(), one]));
    const find = (name: string): Property | undefined =>
      byName.get(name) ?? folded.get(name.toLowerCase());
    const present = [...this.fields].flatMap(([name, entries]) => {
      const property = find(name);
      const place = Object.values(entries)[0];
      if (property) return { property: notes.readAt(place, property), entries };
      if (!isRowKey(name, entries))
        notes.lost(place, `The data of ${type.name} has no field ${name}, so it is left out.`);
      return [];
    });
    // What a property shares is spelled out while the settings narrow it.
    const shares = present.flatMap(({ property }) => {
      const definition = shared.find(({ name }) => name === property.propertyType);
      const { type: valueType, values, min, max, length } = { ...definition, ...property };
      Object.assign(property, { type: valueType ?? 'text', values, min, max, length });
      return definition ? { property, definition } : [];
    });

    this.readDesign(type, present);
    const lookups = present.flatMap(({ property, entries }) => {
      property.title = entries.aliases?.attributes.get('name') || property.title;
      this.readDefault(property, entries, (name) => find(name)?.name);
      return this.readWidget(property, entries) ?? [];
    });
    const constraints = new ConstraintReader(type, find);
    for (const { property, entries } of present)
      this.readConstraints(type, property, entries, constraints);
    this.readSections(childNamed(this.layer, 'attributeEditorForm'), undefined, find);
    this.readRest(type, find);

    for (const { property, definition } of shares) {
      for (const key of ['type', 'values', 'min', 'max', 'length'] as const)
        if (JSON.stringify(property[key]) === JSON.stringify(definition[key])) delete property[key];
    }
    return lookups;
  }

  private widgetOf({ fieldConfiguration }: Entries): Widget {
    const node = childNamed(fieldConfiguration, 'editWidget');
    const options = childNamed(childNamed(node, 'config'), 'Option');
    const config = new Settings(childNamed(node, 'config'), this.notes);
    const design = new Map(
      optionNamed(options, DESIGN_OPTION)?.children.map(({ attributes }) => [
        attributes.get('name'),
        attributes.get('value'),
      ]),
    );
    return { kind: node?.attributes.get('type') ?? '', node, options, config, design };
  }

  private typeOf(entries: Entries): ValueType | undefined {
    const { kind, config, design } = this.widgetOf(entries);
    const recorded = design.get('type') ?? '';
    if (Object.hasOwn(VALUE_TYPES, recorded))
      return recorded === 'object' ? 'json' : (recorded as ValueType);
    const virtual = Number(entries.expressionfields?.attributes.get('type'));
    if (virtual) return VIRTUAL_TYPES[virtual] ?? 'text';
    if (kind === 'Range') return config.number('Precision') ? 'float64' : 'int32';
    if (kind === 'CheckBox' && /^(?:|t|true|1)$/.test(config.text('CheckedState') ?? ''))
      return 'boolean';
    if (kind === 'DateTime') {
      const format = config.text('field_format') ?? 'dH';
      return !/[Hh]/.test(format) ? 'date' : /[dy]/.test(format) ? 'datetime' : 'time';
    }
    if (kind === 'Binary') return 'binary';
    if (kind === 'KeyValue' || kind === 'JsonEdit' || kind === 'List') return 'json';
    const initial = entries.defaults?.attributes.get('expression')?.trim() ?? '';
    const test = entries.constraintExpressions?.attributes.get('exp') ?? '';
    if (/^(?:true|false)$/i.test(initial)) return 'boolean';
    if (initial === 'now()') return 'datetime';
    const isCounted = /^-?[\d.]+$/.test(initial) || /^[^(']*[<>]=?\s*-?\d[^(']*$/.test(test);
    return isCounted ? 'float64' : undefined;
  }

  /** What an export recorded of the design, where the store has fewer types or a key of its own. */
  private readDesign(type: FeatureType, fields: { property: Property; entries: Entries }[]): void {
    const key: [place: number, name: string][] = [];
    const recorded = new Set<Property>();
    for (const { property, entries } of fields) {
      const { design } = this.widgetOf(entries);
      if (design.has('type')) recorded.add(property);
      if (!design.has('type') || property.maxOccurs) continue;
      property.type = this.typeOf(entries) ?? property.type;
      for (const size of ['precision', 'scale'] as const)
        if (design.has(size)) property[size] = Number(design.get(size));
      if (design.get('generated') === 'true') property.generated = true;
      if (design.has('key')) key.push([Number(design.get('key')), property.name]);
    }
    const added = type.properties.find((one) => one.generated && !recorded.has(one));
    if (recorded.size > 0 && added) {
      type.properties = type.properties.filter((one) => one !== added);
      type.primaryKey = undefined;
    }
    if (key.length === 0) return;
    const names = key.sort(([a], [b]) => a - b).map(([, name]) => name);
    type.primaryKey = names;
    type.indexes = type.indexes?.filter(({ properties }) => properties.join() !== names.join());
    if (names.length === 1)
      delete fields.find(({ property }) => property.name === names[0])!.property.unique;
  }

  private readWidget(property: Property, entries: Entries): Lookup | undefined {
    const { kind, node, options, config, design } = this.widgetOf(entries);
    const type = property.type!;
    const listed = this.codeLists?.get(config.text('Layer') ?? '');
    if (listed) setCodes(property, listed);
    else if (kind === 'ValueRelation' || kind === 'RelationReference')
      return { property, node: node!, config };
    else if (kind === 'ValueMap') {
      const map = optionNamed(options, 'map');
      // A list of maps with one entry each keeps the order. Older files have one map.
      const entries = map?.children.flatMap((one) => (one.children[0] ? one.children : one)) ?? [];
      const codes = entries.flatMap(({ attributes }) => {
        const value = attributes.get('value') ?? NULL_CODE;
        return value === NULL_CODE ? [] : { value, label: attributes.get('name') };
      });
      if (type !== 'boolean' || codes.map(({ label }) => label).join() !== 'Yes,No')
        setCodes(property, codes);
    } else if (kind === 'Range') {
      // An export states its bounds in the constraint, with all their digits.
      for (const [key, option] of design.size > 0
        ? []
        : ([
            ['min', 'Min'],
            ['max', 'Max'],
          ] as const)) {
        const bound = config.text(option);
        if (Math.abs(Number(bound)) < OPEN_RANGE.int32) addBound(property, key, bound!);
      }
      property.unit ??= config.text('Suffix')?.trim() || undefined;
    } else if (kind === 'CheckBox') {
      const states = ['CheckedState', 'UncheckedState'].flatMap((one) => config.text(one) ?? []);
      if (type !== 'boolean' && states.length === 2)
        setCodes(
          property,
          states.map((value) => ({ value })),
        );
    } else if (kind === 'Hidden') property.visibleInCallOut = false;
    else if (kind === 'Color') property.display = 'color';
    else if (kind === 'ExternalResource')
      property.display = config.text('DocumentViewer') === '1' ? 'image' : 'media';
    else if (config.isOn('IsMultiline') && type === 'text') property.display = 'textarea';
    else if (!PLAIN_WIDGETS.test(kind))
      this.notes.lost(node, `The ${kind} widget of ${property.name} is left out.`);
    return undefined;
  }

  private readDefault(
    property: Property,
    { defaults, expressionfields }: Entries,
    nameOf: (field: string) => string | undefined,
  ): void {
    const node = expressionfields ?? defaults;
    const text = node?.attributes.get('expression')?.trim();
    if (!node || !text || /^null$/i.test(text)) return;
    const { name, type = 'text' } = property;
    const isComputed = node === expressionfields || node.attributes.get('applyOnUpdate') === '1';
    const clock = /^(to_date\()?(?:now\(\)|\$now)\)?$/i.exec(text);
    if (clock && node === defaults && takesConstraint(type, 'defaultTo')) {
      property.defaultTo = clock[1] || type === 'date' ? 'today' : 'now';
      if (isComputed) this.notes.lost(node, `${name} gets the time once, and not at each edit.`);
      return;
    }
    // An export gives this to a key of the type uuid.
    if (type === 'uuid' && text === "uuid('WithoutBraces')") return;
    orLeftOut(this.notes, node, `The ${isComputed ? 'formula' : 'default'} of ${name}`, () => {
      if (isComputed) {
        const [exact, digits] = argumentsOf(text, 'round') ?? [];
        const isStoredSo = type === 'decimal' && digits === String(property.scale ?? 0);
        property.expression = readComputed(isStoredSo ? exact! : text, nameOf);
        return;
      }
      const operand = readQgisOperand(text);
      if (operand.kind !== 'literal') throw new Unreadable(`${text} is no fixed value`);
      property.default = literalOf(operand.value, type);
    });
  }

  private readConstraints(
    type: FeatureType,
    property: Property,
    { constraints, constraintExpressions: node }: Entries,
    reader: ConstraintReader,
  ): void {
    const { name } = property;
    const settings = new Settings(constraints, this.notes);
    const has = (bit: number): boolean => ((settings.number('constraints') ?? 0) & bit) > 0;
    const isSoft = (key: string): boolean => settings.number(`${key}_strength`) === STRENGTH.soft;
    const key = type.primaryKey ?? [];
    if (has(CONSTRAINT.notNull) && !key.includes(name))
      reader.add(`${quoteName(name)} IS NOT NULL`, property, undefined, isSoft('notnull'));
    if (has(CONSTRAINT.unique) && key.join() !== name) {
      if (!isSoft('unique')) property.unique = true;
      else settings.lost(`The warning that ${name} should be unique is left out.`);
    }
    const terms = termsOf(node?.attributes.get('exp') ?? '');
    const description = node?.attributes.get('desc') || undefined;
    const lines = description?.split('\n');
    for (const [at, term] of terms.entries()) {
      const says = lines?.length === terms.length ? lines[at] : description;
      orLeftOut(this.notes, node!, `A constraint of ${name}`, () =>
        reader.add(term, property, says, isSoft('exp')),
      );
      if (!/^(?:\/\*|coalesce\()/.test(term) && tokensOf(term).length > 1) {
        const message =
          'A constraint of QGIS also refuses a missing value. Here only "required" does.';
        this.notes.note(node, message);
      }
    }
  }

  private readSections(
    container: XmlNode | undefined,
    section: string | undefined,
    find: (field: string) => Property | undefined,
  ): void {
    if (textIn(childNamed(this.layer, 'editorlayout')) !== 'tablayout') return;
    for (const node of container?.children ?? []) {
      const name = node.attributes.get('name') ?? '';
      if (node.name === 'attributeEditorField') {
        const property = find(name);
        if (property) property.section ??= section;
      } else if (node.name === 'attributeEditorContainer') {
        if (node.attributes.get('visibilityExpressionEnabled') === '1')
          this.notes.lost(node, `The condition for showing "${name}" is left out.`);
        this.readSections(node, name || section, find);
      } else if (/^attributeEditor(?!Relation)/.test(node.name))
        this.notes.note(node, 'The texts, buttons and custom widgets of forms are left out.');
    }
  }

  private readRest(type: FeatureType, find: (field: string) => Property | undefined): void {
    const { layer, notes } = this;
    for (const node of layer.children) {
      const message = UNREAD.get(node.name);
      if (message && (node.children.length > 0 || textIn(node).trim())) notes.lost(node, message);
      if (childNamed(node, 'actionsetting')) notes.lost(node, 'The actions are left out.');
    }
    for (const node of childrenNamed(childNamed(layer, 'editable'), 'field')) {
      const property = find(node.attributes.get('name') ?? '');
      if (property && node.attributes.get('editable') === '0')
        if (!property.generated && !property.expression) property.canEdit = false;
    }
    const preview = childNamed(layer, 'previewExpression');
    // QGIS itself proposes COALESCE("name", '<NULL>').
    const text = textIn(preview).trim();
    const [field, blank] = argumentsOf(text, 'coalesce') ?? [];
    if (!text) return;
    type.nameTemplate = orLeftOut(notes, preview!, 'The display name', () =>
      readQgisTemplate(blank === "'<NULL>'" ? field! : text),
    );
  }
}

/** Of two labels for one value, the first counts. Descriptions from the data stay. */
function setCodes(property: Property, codes: Code[]): void {
  const known = new Map(property.values?.map((code) => [code.value, code]));
  const values = new Map<Code['value'], Code>();
  for (const code of codes) {
    const type = property.type ?? 'text';
    const value = literalOf(isNumeric(type) ? String(code.value).trim() : code.value, type);
    const label = code.label === String(code.value) ? undefined : code.label;
    if (!values.has(value))
      values.set(value, { ...known.get(value), value, ...(label && { label }) });
  }
  if (values.size > 0) property.values = [...values.values()];
}

/** The key that a GeoPackage numbers itself, which QGIS saves as required and unique. */
function isRowKey(name: string, { constraints }: Entries): boolean {
  return name === 'fid' && constraints?.attributes.get('constraints') === '3';
}
