import type { FeatureType } from '../../model/project';
import type { Pass, RasterColors, Rule, SortKey } from '../../model/style';
import type { Symbolizer } from '../../model/symbolizer';
import { joinFilters, negate, parseFilter, printFilter } from '../../values/cql';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign, stemOf } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { styleOfPasses, typeOfStyle } from '../../targets/style/design';
import { cqlOf, orLeftOut } from '../../targets/style/unreadable';
import { childNamed, childrenNamed, readXml, textIn, type XmlNode } from '../../xml/read';
import { FilterReader } from './read-filter';
import { SymbolizerReader } from './read-symbolizer';
import { ValueReader, vendorOptionsIn } from './read-values';
import { transformationText } from './transformation';

const TEXTS = ['Name', 'Title', 'Abstract', 'Description'];

/** Reads SLD 1.0 and 1.1. Each UserStyle becomes a feature type. */
export function readSld(text: string, { fileName }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const featureTypes = new SldReader(text, notes).types(readXml(text, fileName));
  if (featureTypes.length > 0) return finishDesign({ featureTypes }, notes);
  throw notes.refuse(
    undefined,
    'it holds no FeatureTypeStyle. Choose an SLD with rules for features.',
  );
}

class SldReader {
  private readonly filters: FilterReader;
  private readonly values: ValueReader;
  private readonly symbolizers: SymbolizerReader;

  constructor(
    source: string,
    private readonly notes: ImportNotes,
  ) {
    this.filters = new FilterReader(source);
    this.values = new ValueReader(notes);
    this.symbolizers = new SymbolizerReader(notes, this.filters, this.values);
  }

  types(root: XmlNode): FeatureType[] {
    if (root.name === 'FeatureTypeStyle') return this.type(root, [root]);
    if (root.name === 'UserStyle') return this.userStyle(root);
    this.values.expect(root, ...TEXTS, 'NamedLayer', 'UserLayer');
    return childrenNamed(root, 'NamedLayer', 'UserLayer').flatMap((layer) => {
      this.values.expect(layer, ...TEXTS, 'UserStyle', 'LayerFeatureConstraints');
      const constraints = childNamed(layer, 'LayerFeatureConstraints')?.children ?? [];
      constraints.forEach((one) => this.values.expect(one, 'FeatureTypeName'));
      const styles = childrenNamed(layer, 'UserStyle');
      // The styles of one layer can be told apart only by their own names.
      return styles.flatMap((style) =>
        this.userStyle(style, (styles.length > 1 && textsOf(style).name) || textsOf(layer).name),
      );
    });
  }

  private userStyle(node: XmlNode, layerName?: string): FeatureType[] {
    this.values.expect(node, ...TEXTS, 'IsDefault', 'FeatureTypeStyle');
    return this.type(node, childrenNamed(node, 'FeatureTypeStyle'), layerName);
  }

  private type(node: XmlNode, passes: XmlNode[], layerName?: string): FeatureType[] {
    if (passes.length === 0) return [];
    const { name, title, description } = textsOf(node);
    if (name && layerName && name !== layerName)
      this.notes.note(node, `The style "${name}" takes the name of its layer, "${layerName}".`);
    const style = styleOfPasses(passes.map((pass) => this.pass(pass)));
    const type = typeOfStyle(layerName ?? name ?? stemOf(this.notes.fileName), style);
    return [this.notes.readAt(node, { ...type, title, description })];
  }

  private pass(node: XmlNode): Pass {
    const kept = ['SemanticTypeIdentifier', 'Transformation', 'Rule', 'VendorOption'];
    this.values.expect(node, ...TEXTS, 'FeatureTypeName', ...kept);
    const typeName = childNamed(node, 'FeatureTypeName');
    if (typeName)
      this.notes.note(
        typeName,
        'FeatureTypeName is left out: the rules apply to the type that has the style.',
      );

    const { ruleEvaluation, sortBy, ...others } = vendorOptionsIn(node) ?? {};
    const semanticTypes = childrenNamed(node, 'SemanticTypeIdentifier').map((one) =>
      textIn(one).trim(),
    );
    const transformation = childNamed(node, 'Transformation');
    return {
      ...textsOf(node),
      ruleEvaluation: ruleEvaluation?.toLowerCase() === 'first' ? 'first' : undefined,
      sortBy: sortBy ? sortBy.split(',').flatMap(sortKeyOf) : undefined,
      semanticTypes: semanticTypes.length > 0 ? semanticTypes : undefined,
      transformation: transformation && transformationText(transformation),
      vendorOptions: Object.keys(others).length > 0 ? others : undefined,
      rules: withElse(
        childrenNamed(node, 'Rule').flatMap(
          (rule) => orLeftOut(this.notes, rule, 'The rule', () => this.rule(rule)) ?? [],
        ),
      ),
    };
  }

  private rule(node: XmlNode): Rule {
    const { values } = this;
    const filter = childNamed(node, 'Filter');
    const drawn = node.children.filter(({ name }) => name.endsWith('Symbolizer'));
    const limits = ['Filter', 'ElseFilter', 'MinScaleDenominator', 'MaxScaleDenominator'];
    values.expect(
      node,
      ...TEXTS,
      ...limits,
      'VendorOption',
      ...new Set(drawn.map(({ name }) => name)),
    );
    const raster = childNamed(node, 'RasterSymbolizer');
    values.expect(raster, 'Opacity', 'ColorMap');
    return this.notes.readAt(node, {
      ...textsOf(node),
      filter: filter && cqlOf(this.filters.filter(filter)),
      else: childNamed(node, 'ElseFilter') && true,
      minScale: values.number(childNamed(node, 'MinScaleDenominator'), 0),
      maxScale: values.number(childNamed(node, 'MaxScaleDenominator'), 0),
      symbolizers: withoutFiller(
        drawn.flatMap((one) => (one === raster ? [] : (this.symbolizers.read(one) ?? []))),
      ),
      rasterColors: this.colorMap(childNamed(raster, 'ColorMap')),
      rasterOpacity: raster && (values.number(childNamed(raster, 'Opacity'), 0, 1) ?? 1),
      vendorOptions: vendorOptionsIn(node),
    });
  }

  private colorMap(node: XmlNode | undefined): RasterColors | undefined {
    if (!node) return undefined;
    this.values.expect(node, 'ColorMapEntry');
    const entries = childrenNamed(node, 'ColorMapEntry').map((entry) => {
      const { color = '#000000', quantity, label, opacity } = Object.fromEntries(entry.attributes);
      const isFraction = Number(opacity) >= 0 && Number(opacity) <= 1;
      if (opacity && !isFraction) this.notes.lost(entry, 'The opacity of this colour is left out.');
      return {
        color,
        quantity,
        label,
        opacity: opacity && isFraction ? Number(opacity) : undefined,
      };
    });
    return { type: node.attributes.get('type'), entries };
  }
}

/** Without the invisible shape that our own export puts before labels. */
function withoutFiller(symbolizers: Symbolizer[]): Symbolizer[] {
  const [first, ...rest] = symbolizers;
  const isUnseen = first?.opacity === 0 && !first.outlineColor && first.kind !== 'label';
  const isFiller = isUnseen && rest.length > 0 && rest.every(({ kind }) => kind === 'label');
  return isFiller ? rest : symbolizers;
}

/** Without the translations that GeoServer allows inside a title. */
function textsOf(node: XmlNode): Pick<Rule, 'name' | 'title' | 'description'> {
  const text = (owner: XmlNode, name: string): string | undefined => {
    const parts = childNamed(owner, name)?.content.filter((part) => typeof part === 'string');
    return parts?.join('').replace(/\s+/g, ' ').trim() || undefined;
  };
  const described = childNamed(node, 'Description') ?? node;
  return {
    name: text(node, 'Name'),
    title: text(described, 'Title'),
    description: text(described, 'Abstract'),
  };
}

function sortKeyOf(text: string): SortKey[] {
  const [property, direction = ''] = text.trim().split(/\s+/);
  return property ? [{ property, descending: /^d/i.test(direction) || undefined }] : [];
}

/** A last rule whose filter spells out "none of the others" is an else rule. */
function withElse(rules: Rule[]): Rule[] {
  const [others, last] = [rules.slice(0, -1), rules.at(-1)];
  const isPlain = (rule: Rule): boolean =>
    !rule.else && !rule.minScale && rule.maxScale === undefined && !rule.vendorOptions;
  if (!last?.filter || others.length < 2 || !others.every(isPlain)) return rules;
  const rest = joinFilters(
    'and',
    others.map(({ filter = '' }) => negate(parseFilter(filter))),
  );
  return printFilter(rest) === last.filter
    ? [...others, { ...last, filter: undefined, else: true }]
    : rules;
}
