import type { ShapeKind } from '../../style/appearance';
import { unsupportedIn } from '../../values/cql';
import { nodesOf } from '../../values/cql/tree';
import { resolveSymbolizer } from '../../style/effective';
import { isOnMap } from '../../style/layers';
import { exclusiveRules } from '../../targets/style/exclusive';
import type { PlannedPass, PlannedRule, StyledType } from '../../targets/style/plan';
import { element, type Children } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { LAYER_SHAPES } from './syntax';
import { ExpressionWriter } from './write-expression';
import { labelSettings } from './write-label';
import { SymbolWriter, type PictureReader } from './write-symbol';

/** Writes a type's style for QGIS's rule-based renderer and labeling. */
export class QmlWriter {
  private readonly expressions: ExpressionWriter;
  private readonly symbols: XmlElement[] = [];
  private keys = 0;

  constructor(
    private readonly styled: StyledType,
    private readonly shape: ShapeKind,
    private readonly base64Of?: PictureReader,
  ) {
    this.expressions = new ExpressionWriter(styled);
  }

  /** The part of a QML file, or of a layer in a project, that says how features are drawn. */
  symbology(): { elements: Children; labelsEnabled: number } {
    const passes = this.styled.planned.filter(isOnMap).map((pass) => ({
      ...pass,
      rules: pass.rules.filter((rule) => isOnMap(rule) && this.canFilter(rule)),
    }));
    const labels = passes.flatMap((pass) => this.labelRules(pass));
    const elements = [
      this.renderer(passes),
      labels.length > 0 &&
        element('labeling', [element('rules', labels, { key: this.key() })], {
          type: 'rule-based',
        }),
      element('layerGeometryType', LAYER_SHAPES.indexOf(this.shape)),
    ];
    return { elements, labelsEnabled: Number(labels.length > 0) };
  }

  private canFilter({ filter, path }: PlannedRule): boolean {
    const { findings } = this.styled;
    const [name] = unsupportedIn(filter);
    if (name)
      findings.add(
        'warning',
        'dropped',
        path,
        `QML leaves out this rule, because QGIS has no function ${name}.`,
      );
    const hasLongNumber = nodesOf(filter).some(
      (node) =>
        node.kind === 'literal' &&
        node.type === 'number' &&
        Math.abs(Number(node.value)) > Number.MAX_SAFE_INTEGER,
    );
    if (hasLongNumber)
      findings.add(
        'warning',
        'widened',
        `${path}/filter`,
        'QGIS compares only the first 15 digits of a number, so this rule may draw more features.',
      );
    return !name;
  }

  private renderer(passes: PlannedPass[]): XmlElement {
    const groups = passes.map((pass, index) =>
      exclusiveRules(pass, this.styled.types).map((rule) => this.rule(rule, index)),
    );
    const rules =
      groups.length === 1
        ? groups[0]!
        : groups.map((group, at) =>
            element('rule', group, {
              key: this.key(),
              label: passes[at]!.title ?? passes[at]!.name,
            }),
          );
    const order = this.order(passes);
    return element(
      'renderer-v2',
      [element('rules', rules, { key: this.key() }), element('symbols', this.symbols), order],
      { type: 'RuleRenderer', symbollevels: 0, enableorderby: Number(order !== undefined) },
    );
  }

  private order(passes: PlannedPass[]): XmlElement | undefined {
    const [first, ...others] = passes.filter(({ sortBy }) => sortBy?.length);
    if (!first) return undefined;
    for (const { sortBy, path } of others) {
      if (JSON.stringify(sortBy) === JSON.stringify(first.sortBy)) continue;
      this.styled.findings.add(
        'warning',
        'dropped',
        `${path}/sortBy`,
        'QML has one drawing order, and takes the first.',
      );
    }
    const clauses = first.sortBy!.map(({ property, descending }) =>
      element('orderByClause', this.expressions.value(property), { asc: Number(!descending) }),
    );
    return element('orderby', clauses);
  }

  private rule(rule: PlannedRule, pass: number): XmlElement {
    const name = String(this.symbols.length);
    const writer = new SymbolWriter(
      this.styled,
      this.expressions,
      {
        name,
        shape: this.shape,
        pass,
        path: rule.path,
      },
      this.base64Of,
    );
    this.symbols.push(writer.symbol(rule.symbolizers.filter(isOnMap)));
    const { title = rule.name, description } = rule;
    return element('rule', [], { ...this.limits(rule), symbol: name, label: title, description });
  }

  private labelRules(pass: PlannedPass): XmlElement[] {
    return exclusiveRules(pass, this.styled.types, true).flatMap((rule) =>
      rule.symbolizers
        .filter((one) => one.kind === 'label' && one.text && isOnMap(one))
        .map((label) =>
          element('rule', [labelSettings(resolveSymbolizer(label), this.shape, this.expressions)], {
            ...this.limits(rule),
            description: rule.title ?? rule.name,
          }),
        ),
    );
  }

  private limits({ filter, minScale, maxScale, ...rule }: PlannedRule): XmlElement['attributes'] {
    const isForAll = filter.kind === 'constant' && filter.value;
    return {
      key: this.key(),
      filter: rule.else ? 'ELSE' : isForAll ? undefined : this.expressions.filter(filter),
      // QGIS reads whole numbers only.
      scalemindenom: minScale && Math.round(minScale),
      scalemaxdenom: maxScale && Math.round(maxScale),
    };
  }

  private key(): string {
    return `{00000000-0000-4000-8000-${String(++this.keys).padStart(12, '0')}}`;
  }
}
