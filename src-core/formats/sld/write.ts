import { InputError } from '../../util/input-error';
import { LIST_OPTIONS } from '../../editing/style-names';
import type { Symbolizer, VendorOptions } from '../../model/symbolizer';
import { shapeKindsOf, type ShapeKind } from '../../style/appearance';
import { unsupportedIn } from '../../values/cql';
import { casingOf, hasCasing } from '../../targets/style/casing';
import { exclusiveRules, mayOverlap } from '../../targets/style/exclusive';
import type { PlannedPass, PlannedRule, StyledType } from '../../targets/style/plan';
import { element } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { NAMESPACES, ogc, SldSyntax, type SldVersion } from './syntax';
import { transformationContent } from './transformation';
import { FilterWriter } from './write-filter';
import { SymbolizerWriter } from './write-symbolizer';

/** What draws a kind of shape invisibly. */
const NOTHING: Record<ShapeKind, Symbolizer> = {
  polygon: { kind: 'fill', color: '#000000', opacity: 0 },
  line: { kind: 'line', opacity: 0 },
  point: { kind: 'marker', color: '#000000', opacity: 0 },
};

export function sldDocument(layers: StyledType[], version: SldVersion): XmlElement {
  const syntax = new SldSyntax(version);
  const schema = `http://schemas.opengis.net/sld/${version}.0/StyledLayerDescriptor.xsd`;
  return element(
    'StyledLayerDescriptor',
    layers.map((styled) => new LayerWriter(styled, syntax).layer()),
    {
      version: `${version}.0`,
      xmlns: NAMESPACES.sld,
      'xmlns:se': syntax.isSe ? NAMESPACES.se : undefined,
      'xmlns:ogc': NAMESPACES.ogc,
      'xmlns:xlink': NAMESPACES.xlink,
      'xmlns:xsi': NAMESPACES.xsi,
      'xsi:schemaLocation': `${NAMESPACES.sld} ${schema}`,
    },
  );
}

class LayerWriter {
  constructor(
    private readonly styled: StyledType,
    private readonly syntax: SldSyntax,
  ) {}

  layer(): XmlElement {
    const { type, layerName: name, planned } = this.styled;
    const passes = planned.flatMap((pass) => this.withCasings(pass));
    const { title, description } = type;
    return element('NamedLayer', [
      this.syntax.value('Name', name),
      element('UserStyle', [
        ...this.syntax.described({ name, title, description }),
        ...passes.map((pass) => this.pass(pass, pass === passes.at(-1))),
      ]),
    ]);
  }

  /** Casings go into a FeatureTypeStyle below their lines, so that streets join. */
  private withCasings(pass: PlannedPass): PlannedPass[] {
    const main = { ...pass, rules: this.portableRules(pass) };
    if (!pass.rules.some(({ symbolizers }) => symbolizers.some(hasCasing))) return [main];
    const below = exclusiveRules(pass, this.styled.types, true).flatMap((rule) => {
      const symbolizers = rule.symbolizers.flatMap((one) => {
        if (one.kind === 'fill') return one;
        return hasCasing(one) ? casingOf(one) : [];
      });
      const { filter, minScale, maxScale, vendorOptions, path } = rule;
      return symbolizers.length > 0
        ? { filter, minScale, maxScale, vendorOptions, path, symbolizers }
        : [];
    });
    const above = main.rules.map((rule) => ({
      ...rule,
      symbolizers: rule.symbolizers.filter(({ kind }) => kind !== 'fill'),
    }));
    const name = pass.name && `${pass.name} casings`;
    return [
      { ...pass, name, title: undefined, ruleEvaluation: undefined, rules: below },
      { ...main, rules: above },
    ];
  }

  /** Only GeoServer can stop at the first match, and only it can run filters with its functions. */
  private portableRules(pass: PlannedPass): PlannedRule[] {
    if (pass.rules.some(({ filter }) => unsupportedIn(filter).length > 0)) return pass.rules;
    const { types, findings } = this.styled;
    const spellElse = pass.rules.some((rule) => rule.else) && this.mayDrawTwice(pass);
    const rules = exclusiveRules(pass, types, spellElse);
    if (!isSame(rules, pass.rules)) {
      const message =
        'First-match and else rules get filters that exclude the other rules, for servers other than GeoServer.';
      findings.note('made-exclusive', pass.path, message);
    }
    return rules;
  }

  /** Given one ElseFilter, MapServer draws a feature by one rule only, across all passes. */
  private mayDrawTwice(pass: PlannedPass): boolean {
    const { planned, types } = this.styled;
    if (planned.length > 1 || pass.rules.some(({ symbolizers }) => symbolizers.some(hasCasing)))
      return true;
    return pass.ruleEvaluation !== 'first' && mayOverlap(pass, types);
  }

  private pass(pass: PlannedPass, isLast: boolean): XmlElement {
    const { syntax } = this;
    const { semanticTypes = [], path } = pass;
    const empty: PlannedRule = { filter: { kind: 'constant', value: true }, symbolizers: [], path };
    const rules = pass.rules.length > 0 ? pass.rules : [empty];
    return syntax.tag('FeatureTypeStyle', [
      ...syntax.described(pass),
      ...semanticTypes.map((one) => syntax.value('SemanticTypeIdentifier', one)),
      this.transformation(pass),
      ...rules.map((rule) => this.rule(rule, isLast && rule === rules.at(-1))),
      ...syntax.options(this.optionsOf(pass)),
    ]);
  }

  private optionsOf({
    ruleEvaluation,
    sortBy = [],
    vendorOptions,
    path,
  }: PlannedPass): VendorOptions {
    const { nameOf, findings } = this.styled;
    const options = { ...vendorOptions };
    for (const key of LIST_OPTIONS) {
      const names = options[key]?.split(',').map((name) => nameOf(name.trim()));
      if (names) options[key] = names.join(',');
    }
    if (ruleEvaluation === 'first') options.ruleEvaluation = ruleEvaluation;
    const keys = sortBy.map(({ property, descending }) => ({ name: nameOf(property), descending }));
    const unfit = keys.find(({ name }) => /[\s,]/.test(name));
    if (unfit) {
      const message = `SLD cannot sort by "${unfit.name}", because the name has a space or comma. Rename the property.`;
      findings.add('warning', 'dropped', `${path}/sortBy`, message);
    } else if (keys.length > 0) {
      options.sortBy = keys
        .map(({ name, descending }) => (descending ? `${name} D` : name))
        .join(',');
      findings.note(
        'geoserver-only',
        `${path}/sortBy`,
        'Only GeoServer follows the drawing order in an SLD.',
      );
    }
    return options;
  }

  private transformation({ transformation, path }: PlannedPass): XmlElement | undefined {
    if (!transformation) return undefined;
    const { nameOf, findings, type } = this.styled;
    const at = `${path}/transformation`;
    for (const { name } of type.properties) {
      if (nameOf(name) === name || !transformation.includes(`Literal>${name}<`)) continue;
      const message = `The transformation has the text "${name}". If that means the property, write "${nameOf(name)}" there.`;
      findings.add('warning', 'not-renamed', at, message);
    }
    try {
      return this.syntax.tag('Transformation', transformationContent(transformation, nameOf));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      findings.add('error', 'bad-transformation', at, error.message);
      return undefined;
    }
  }

  private rule(rule: PlannedRule, isLast: boolean): XmlElement {
    const { syntax, styled } = this;
    const { filter, path, rasterOpacity } = rule;
    const isForAll = filter.kind === 'constant' && filter.value;
    this.reportMixedShapes(rule);
    return syntax.tag('Rule', [
      ...syntax.described(rule),
      rule.else === true && syntax.tag('ElseFilter'),
      !isForAll && ogc('Filter', [new FilterWriter(syntax, styled, path).filter(filter)]),
      syntax.value('MinScaleDenominator', rule.minScale),
      syntax.value('MaxScaleDenominator', rule.maxScale),
      rasterOpacity !== undefined &&
        syntax.tag('RasterSymbolizer', [
          syntax.value('Opacity', rasterOpacity),
          this.colorMap(rule),
        ]),
      ...this.symbolizersOf(rule, isLast).map((one) =>
        new SymbolizerWriter(one, syntax, styled, path).write(),
      ),
      ...syntax.options(rule.vendorOptions),
    ]);
  }

  /**
   * SLD wants a symbolizer in every rule. MapServer takes the kind of shape from the last rule,
   * and draws no lines or polygons at all when that has only labels.
   */
  private symbolizersOf(
    { symbolizers, rasterOpacity }: PlannedRule,
    isLast: boolean,
  ): Symbolizer[] {
    if (rasterOpacity !== undefined) return symbolizers;
    const [shape = 'line'] = shapeKindsOf(this.styled.type);
    const onlyLabels = ({ symbolizers }: Pick<PlannedRule, 'symbolizers'>): boolean =>
      symbolizers.every(({ kind }) => kind === 'label');
    const hidesShapes =
      isLast &&
      shape !== 'point' &&
      onlyLabels({ symbolizers }) &&
      !this.styled.planned.every(({ rules }) => rules.every(onlyLabels));
    return symbolizers.length === 0 || hidesShapes ? [NOTHING[shape], ...symbolizers] : symbolizers;
  }

  private colorMap({ rasterColors, path }: PlannedRule): XmlElement | undefined {
    if (!rasterColors) return undefined;
    if (this.syntax.isSe) {
      const message = 'The colours of a raster are written only in SLD 1.0. Choose that version.';
      this.styled.findings.add('warning', 'dropped', `${path}/rasterColors`, message);
      return undefined;
    }
    const entries = rasterColors.entries.map(({ color, quantity, opacity, label }) =>
      element('ColorMapEntry', [], { color, quantity, opacity: opacity?.toString(), label }),
    );
    return element('ColorMap', entries, { type: rasterColors.type });
  }

  private reportMixedShapes({ symbolizers, path }: PlannedRule): void {
    const { type, findings } = this.styled;
    const has = (...kinds: string[]): boolean =>
      symbolizers.some(({ kind }) => kinds.includes(kind));
    if (shapeKindsOf(type).length < 2 || !has('marker', 'icon') || !has('fill', 'line')) return;
    const message = `An SLD server draws every symbolizer on every shape of ${type.name}, so lines and polygons get a marker too. Give the geometry one type.`;
    findings.add('warning', 'widened', path, message);
  }
}

function isSame(a: PlannedRule[], b: PlannedRule[]): boolean {
  return a.length === b.length && a.every((rule, at) => rule === b[at]);
}
