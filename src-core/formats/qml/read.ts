import type { GeometryType } from '../../model/project';
import type { Pass, Rule, SortKey, Style } from '../../model/style';
import type { Symbolizer } from '../../model/symbolizer';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign, stemOf } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { styleOfPasses, typeOfStyle } from '../../targets/style/design';
import { cqlOf, orLeftOut, Unreadable } from '../../targets/style/unreadable';
import { childNamed, childrenNamed, readXml, textIn, type XmlNode } from '../../xml/read';
import { FormReader } from './read-form';
import { readLabel } from './read-label';
import {
  categoriesOf,
  EVERYTHING,
  isSwitchedOff,
  nestedRulesOf,
  rangesOf,
  scalesOf,
  subjectOf,
  within,
  type Selection,
} from './read-rules';
import { readSymbol, type Levelled } from './read-symbol';
import { Settings } from './read-values';

const GEOMETRIES = new Map<string | undefined, GeometryType>([
  ['marker', 'Point'],
  ['line', 'MultiLineString'],
  ['fill', 'MultiPolygon'],
]);
const CLASSIFICATIONS = { categorizedSymbol: 'categories', graduatedSymbol: 'classes' } as const;

export function readQml(text: string, { fileName }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const root = readXml(text, fileName);
  const renderer = childNamed(root, 'renderer-v2');
  const style = readStyle(root, notes);
  const form = new FormReader(root, notes);
  if (!style && form.isEmpty) {
    const causes = notes.list().map(({ message }) => `\n${message}`);
    const advice =
      'In QGIS, save the style of a vector layer with single, categorized, graduated or rule-based symbols.';
    throw notes.refuse(
      undefined,
      `it holds no symbols or labels that can be read. ${advice}${causes.slice(0, 5).join('')}`,
    );
  }
  const symbol = childNamed(childNamed(renderer, 'symbols'), 'symbol');
  const geometry = GEOMETRIES.get(symbol?.attributes.get('type'));
  const name = stemOf(fileName);
  const type = form.guessType(
    style ? typeOfStyle(name, style, geometry) : { name, properties: [] },
  );
  for (const { property, node } of form.applyTo(type))
    notes.lost(node, `The list of ${property.name} comes from another layer, and is left out.`);
  return finishDesign({ featureTypes: [type] }, notes);
}

/** `layer` is the root of a QML file, or a layer of a project. */
export function readStyle(layer: XmlNode, notes: ImportNotes): Style | undefined {
  return new QmlReader(layer, notes).style(childNamed(layer, 'renderer-v2'));
}

class QmlReader {
  private readonly layer: Settings;
  /** The scales at which the whole layer is shown. */
  private readonly shown?: Omit<Selection, 'node'>;

  constructor(
    private readonly root: XmlNode,
    private readonly notes: ImportNotes,
  ) {
    this.layer = new Settings(root, notes);
    // QGIS calls the scale with the largest denominator its minimum.
    if (this.layer.isOn('hasScaleBasedVisibilityFlag'))
      this.shown = scalesOf(this.layer, 'maxScale', 'minScale');
  }

  style(renderer: XmlNode | undefined): Style | undefined {
    this.reportRest();
    const symbols =
      renderer && orLeftOut(this.notes, renderer, 'The symbology', () => this.passes(renderer));
    const passes = [...(symbols ?? []), { rules: this.labelRules() }].filter(
      ({ rules }) => rules.length > 0,
    );
    if (passes.length === 0) return undefined;
    return { ...styleOfPasses(passes), classification: symbols && classificationOf(renderer) };
  }

  private reportRest(): void {
    for (const node of this.root.children) {
      const isBlended = /^(?:featureB|b)lendMode$/.test(node.name) && Number(textIn(node)) > 0;
      if (isBlended) this.notes.lost(node, 'The blending mode is left out.');
      if (
        node.name.endsWith('DiagramRenderer') &&
        childNamed(node, 'DiagramCategory')?.attributes.get('enabled') !== '0'
      )
        this.notes.lost(node, 'The diagrams are left out.');
    }
  }

  private passes(renderer: XmlNode): Pass[] {
    const { notes } = this;
    const settings = new Settings(renderer, notes);
    const kind = settings.text('type');
    const inner = childNamed(renderer, 'renderer-v2');
    if (inner && kind?.startsWith('point')) {
      settings.lost('Points that lie close together are drawn one by one.');
      return this.passes(inner);
    }
    if ((settings.number('referencescale') ?? 0) > 0)
      settings.lost('The reference scale is left out, so sizes are the same at every scale.');
    for (const node of childrenNamed(renderer, 'rotation', 'sizescale'))
      if (node.attributes.get('field'))
        notes.lost(node, `The ${node.name} by a field is left out.`);
    const opacity = textIn(childNamed(this.root, 'layerOpacity')).trim();
    const faded = /^(?:0|0?\.\d+)$/.test(opacity) ? Number(opacity) : 1;
    const symbols = new Map(
      childrenNamed(childNamed(renderer, 'symbols'), 'symbol').map((node) => [
        node.attributes.get('name'),
        node,
      ]),
    );
    const hasLevels = kind === 'RuleRenderer' || settings.isOn('symbollevels');

    const drawn = this.selections(renderer, kind).flatMap(
      (selection): [Selection, Levelled[]][] => {
        const { node } = selection;
        const name = node === renderer ? '0' : node.attributes.get('symbol');
        if (name === undefined) return [];
        if (!symbols.has(name))
          notes.lost(node, `There is no symbol ${name}, so this draws nothing.`);
        const layers = isSwitchedOff(node, notes)
          ? []
          : readSymbol(symbols.get(name), notes, faded);
        return [[selection, hasLevels ? layers : layers.map((one) => ({ ...one, level: 0 }))]];
      },
    );
    const levels = [...new Set(drawn.flatMap(([, layers]) => layers.map(({ level }) => level)))];
    const hasElse = drawn.some(([selection]) => selection.else);
    const sortBy = settings.isOn('enableorderby') ? this.order(renderer) : undefined;
    return levels
      .sort((a, b) => a - b)
      .map((level) => ({
        sortBy,
        rules: drawn.flatMap(([selection, layers]) => {
          notes.step(selection.node);
          const symbolizers = layers
            .filter((one) => one.level === level)
            .map((one) => one.symbolizer);
          return symbolizers.length > 0 || hasElse ? this.rule(selection, () => symbolizers) : [];
        }),
      }));
  }

  private selections(renderer: XmlNode, kind = ''): Selection[] {
    const attr = renderer.attributes.get('attr') ?? '';
    if (kind === 'singleSymbol') return [{ node: renderer, filter: EVERYTHING }];
    if (kind === 'categorizedSymbol') return categoriesOf(renderer, subjectOf(attr));
    if (kind === 'graduatedSymbol') return rangesOf(renderer, subjectOf(attr), this.notes);
    if (kind === 'RuleRenderer') return nestedRulesOf(childNamed(renderer, 'rules'), this.notes);
    if (kind === 'nullSymbol') return [];
    throw new Unreadable(`it is drawn as ${kind}`);
  }

  private order(renderer: XmlNode): SortKey[] {
    return childrenNamed(childNamed(renderer, 'orderby'), 'orderByClause').flatMap(
      (node) =>
        orLeftOut(this.notes, node, 'The drawing order', () => {
          const subject = subjectOf(textIn(node).trim());
          if (subject.kind !== 'property') throw new Unreadable('it is an expression');
          return {
            property: subject.name,
            descending: node.attributes.get('asc') === '0' || undefined,
          };
        }) ?? [],
    );
  }

  private labelRules(): Rule[] {
    const { notes } = this;
    const labeling = childNamed(this.root, 'labeling');
    const isOld = childNamed(this.root, 'customproperties')?.children.some(
      ({ attributes }) =>
        attributes.get('key') === 'labeling/enabled' && attributes.get('value') === 'true',
    );
    if (isOld)
      notes.lost(undefined, 'The labels of QGIS 2 are left out. Save the style again in QGIS 3.');
    if (!labeling || this.layer.isOff('labelsEnabled')) return [];
    const selections = [
      { node: labeling, filter: EVERYTHING },
      ...nestedRulesOf(childNamed(labeling, 'rules'), notes),
    ];
    return selections.flatMap((selection) => {
      const node = childNamed(selection.node, 'settings');
      const rendering = new Settings(childNamed(node, 'rendering'), notes);
      if (!node || isSwitchedOff(selection.node, notes) || rendering.isOff('drawLabels')) return [];
      const scales = rendering.isOn('scaleVisibility')
        ? scalesOf(rendering, 'scaleMin', 'scaleMax')
        : undefined;
      return this.rule(within(scales, selection), () => [readLabel(node, notes)]);
    });
  }

  private rule(selection: Selection, draw: () => Symbolizer[]): Rule[] {
    const { node, filter, minScale, maxScale } = within(this.shown, selection);
    const [label, description] = ['label', 'description'].map(
      (key) => node.attributes.get(key) || undefined,
    );
    const rule = orLeftOut(
      this.notes,
      node,
      childNamed(node, 'settings') ? 'The label' : 'The rule',
      () => ({
        title: label ?? description,
        description: label && description,
        filter: cqlOf(filter),
        else: selection.else,
        minScale,
        maxScale,
        symbolizers: draw(),
      }),
    );
    return rule ? [this.notes.readAt(node, rule)] : [];
  }
}

function classificationOf(renderer: XmlNode | undefined): Style['classification'] {
  const type = renderer?.attributes.get('type');
  if (type !== 'categorizedSymbol' && type !== 'graduatedSymbol') return undefined;
  const subject = subjectOf(renderer!.attributes.get('attr') ?? '');
  if (subject.kind !== 'property') return undefined;
  const aspect =
    renderer!.attributes.get('graduatedMethod') === 'GraduatedSize' ? 'size' : undefined;
  return { kind: CLASSIFICATIONS[type], property: subject.name, aspect };
}
