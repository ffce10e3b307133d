// The settings of a layer's fields and its form, as QGIS 3.22 saves them.
// https://docs.qgis.org/3.22/en/docs/user_manual/working_with_vector/vector_properties.html#attributes-form-properties
import { rulesOf, type Rules } from '../../constraints/effective';
import { VALUE_KEYS } from '../../constraints/table';
import { isUnique } from '../../editing/checks/structure';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Code } from '../../model/project';
import { pathOfKey } from '../../model/resolve';
import { groupBy } from '../../util/group';
import type { PropertyTypes } from '../../values/cql';
import { templateProperties } from '../../values/format/template';
import { element, type Children } from '../../xml/element';
import type { XmlElement } from '../../xml/print';
import { isSingle, pathOf, type FormField, type FormLayer } from './form';
import { optionOf, type Options } from './options';
import { CONSTRAINT, DESIGN_OPTION, NULL_CODE, OPEN_RANGE, STRENGTH } from './syntax';
import { computedExpression } from './write-computed';
import { ConstraintWriter, EXACT_DIGITS } from './write-constraints';
import { ExpressionWriter } from './write-expression';

type Widget = [type: string, config?: Options];

const YES_OR_NO: Code[] = [
  { value: true, label: 'Yes' },
  { value: false, label: 'No' },
];
const DATE_FORMATS = { date: 'yyyy-MM-dd', datetime: 'yyyy-MM-dd HH:mm:ss' };

export function formOf(layer: FormLayer, findings: DiagnosticList): Children {
  return new FormWriter(layer, findings).elements();
}

class FormWriter {
  private readonly rules: Map<FormField, Rules>;
  private readonly constraints: ConstraintWriter;
  private readonly types: PropertyTypes;
  private readonly expressions: ExpressionWriter;

  constructor(
    private readonly layer: FormLayer,
    private readonly findings: DiagnosticList,
  ) {
    const { fields } = layer;
    this.rules = new Map(
      fields.map((one) => [one, isSingle(one) ? rulesOf(one.property, findings) : {}]),
    );
    const byPath = new Map(fields.filter(isSingle).map((one) => [pathOf(one), one]));
    this.types = new Map([...byPath].map(([path, { property }]) => [path, property.type]));
    const nameOf = (path: string): string => byPath.get(path)!.name;
    this.expressions = new ExpressionWriter({ types: this.types, nameOf });
    this.constraints = new ConstraintWriter(layer, this.rules, findings);
    for (const { property } of fields.filter((one) => !isSingle(one))) {
      for (const key of [...VALUE_KEYS, 'default'] as const) {
        const message = `The form in QGIS leaves out "${key}" of ${property.name}, which is no single value.`;
        if (property[key] !== undefined)
          findings.add('info', 'not-enforced', pathOfKey(property, key), message);
      }
    }
  }

  elements(): Children {
    const { fields } = this.layer;
    const computed = new Map(fields.map((field) => [field, this.computed(field)]));
    const each = (tag: string, write: (field: FormField) => XmlElement): XmlElement =>
      element(tag, fields.map(write));
    return [
      each('fieldConfiguration', (field) => this.configuration(field)),
      each('aliases', ({ name, property: { title = '' } }) =>
        element('alias', [], { field: name, name: title }),
      ),
      each('defaults', (field) =>
        element('default', [], {
          field: field.name,
          expression: computed.get(field) ?? this.initial(field),
          applyOnUpdate: Number(computed.get(field) !== undefined),
        }),
      ),
      each('constraints', (field) => this.strengths(field)),
      each('constraintExpressions', (field) => {
        const conditions = this.constraints.of(field);
        const exp = conditions.map(({ term }) => term).join('\nAND ');
        const desc = conditions.map(({ says }) => says.replaceAll('\n', ' ')).join('\n');
        return element('constraint', [], { field: field.name, exp, desc });
      }),
      each('editable', (field) => {
        const isFilledIn = computed.get(field) !== undefined || isNumbered(field);
        return element('field', [], { name: field.name, editable: Number(!isFilledIn) });
      }),
      ...this.layout(),
      this.preview(),
    ];
  }

  private configuration(field: FormField): XmlElement {
    const { type, precision, scale, generated, name } = field.property;
    const [widget, config] = this.widget(field);
    const key = field.parents?.length ? 0 : this.layer.type.primaryKey.indexOf(name) + 1;
    const design = { type, precision, scale, generated, key: key || undefined };
    const isTyped = isSingle(field) || !field.property.list;
    const options = optionOf({ ...config, [DESIGN_OPTION]: isTyped ? design : { type: 'json' } });
    const editWidget = element('editWidget', [element('config', [options])], { type: widget });
    return element('field', [editWidget], { name: field.name });
  }

  /** A form saves what its widgets show, so each must be able to show every value of its field. */
  private widget(field: FormField): Widget {
    const { type, display } = field.property;
    if (type === 'binary') return ['Binary'];
    // The widgets that QGIS would pick turn a missing value into an empty one.
    if (field.storage === 'array') return ['List', { EmptyIsNull: true }];
    if (!isSingle(field)) return ['TextEdit', { IsMultiline: true }];
    const rules = this.rules.get(field)!;
    const isOptional = !isRequired(field);
    const relation = this.layer.project?.toParents.find(
      ({ pairs }) => pairs.length === 1 && pairs[0]!.child === field.name,
    );
    // Without an empty entry, a list would pick its first value for the user.
    if (relation) return ['RelationReference', { Relation: relation.id, AllowNULL: true }];
    // A tick box would turn a missing value into No.
    if (type === 'boolean' && !isOptional && !rules.codes) return ['CheckBox'];
    const codes = rules.codes ?? (type === 'boolean' ? YES_OR_NO : undefined);
    if (codes) {
      const map = codes.map(({ value, label }) => ({ [label ?? String(value)]: String(value) }));
      const all = isOptional ? [{ '<NULL>': NULL_CODE }, ...map] : map;
      return this.dependentList(field, codes) ?? ['ValueMap', { map: all }];
    }
    // A picker would turn a missing time of day into midnight.
    if (type === 'date' || type === 'datetime') {
      const format = DATE_FORMATS[type];
      const config = { allow_null: true, calendar_popup: true, display_format: format };
      return [
        'DateTime',
        { ...config, field_format: format, field_iso_format: type === 'datetime' },
      ];
    }
    if (type === 'text' && (display === 'image' || display === 'media'))
      return ['ExternalResource', { FileWidget: true, DocumentViewer: 1, RelativeStorage: 1 }];
    return rangeOf(field, rules) ?? ['TextEdit', { IsMultiline: display === 'textarea' }];
  }

  private dependentList(field: FormField, codes: Code[]): Widget | undefined {
    const { layer } = this;
    const filter = this.constraints.codeFilter(field);
    if (!filter) return undefined;
    if (!layer.project) {
      const message = `The form offers every code of ${field.property.name}, and refuses those that do not go with the other values. A QGIS project narrows the list.`;
      this.findings.note('widened', field.property.path, message);
      return undefined;
    }
    const Layer = layer.project.addCodeList(field, codes);
    const config = { Layer, Key: 'code', Value: 'label', AllowNull: true };
    return ['ValueRelation', { ...config, FilterExpression: filter }];
  }

  private computed(field: FormField): string | undefined {
    const { property } = field;
    if (!property.expression) return undefined;
    const text =
      isSingle(field) && computedExpression(property.expression, this.types, this.expressions);
    if (!text) {
      const why = 'It has no counterpart for that expression, so the value is typed in by hand.';
      this.findings.dropped(property, 'expression', why);
      return undefined;
    }
    const { scale } = this.rules.get(field)!;
    return scale === undefined ? text : `round(${text}, ${scale})`;
  }

  private initial(field: FormField): string {
    const { type, name, generated, references } = field.property;
    const rules = this.rules.get(field)!;
    if (rules.defaultTo === 'now') return 'now()';
    if (rules.defaultTo) return 'to_date(now())';
    if (rules.default !== undefined) return this.constraints.literal(field, rules.default);
    const isOwnKey = generated || (this.layer.type.primaryKey.join() === name && !references);
    return type === 'uuid' && isOwnKey ? "uuid('WithoutBraces')" : '';
  }

  private strengths(field: FormField): XmlElement {
    const [first] = this.constraints.of(field);
    const notNull = Number(isRequired(field) && !isNumbered(field));
    const isOwn = !field.parents?.length && isSingle(field) && !isNumbered(field);
    const unique = Number(isOwn && isUnique(this.layer.type, field.property));
    return element('constraint', [], {
      field: field.name,
      constraints:
        notNull * CONSTRAINT.notNull +
        unique * CONSTRAINT.unique +
        (first ? CONSTRAINT.expression : 0),
      notnull_strength: notNull * STRENGTH.hard,
      unique_strength: unique * STRENGTH.hard,
      exp_strength: first ? STRENGTH[first.isSoft ? 'soft' : 'hard'] : 0,
    });
  }

  private layout(): Children {
    const { fields, project } = this.layer;
    const sections = groupBy(fields, ({ property, parents }) => {
      const outer = parents?.[0];
      return outer ? (outer.section ?? outer.title ?? outer.name) : property.section;
    });
    // A form of its own would hide the other fields of the layer that a QML file is put on.
    if (!project && !fields.some(({ property }) => property.section))
      return [element('editorlayout', 'generatedlayout')];
    const group = (name: string, members: Children): XmlElement =>
      element('attributeEditorContainer', members, { name, groupBox: 1, columnCount: 1 });
    const own = [...sections].flatMap(([section, members]) => {
      const editors = members.map(({ name }) => element('attributeEditorField', [], { name }));
      return section === undefined ? editors : group(section, editors);
    });
    const children = (project?.toChildren ?? []).map(({ id, title }) =>
      element('attributeEditorRelation', [], {
        name: id,
        relation: id,
        label: title,
        relationWidgetTypeId: 'relation_editor',
        forceSuppressFormPopup: 0,
      }),
    );
    return [
      element('editorlayout', 'tablayout'),
      element('attributeEditorForm', [...own, ...children]),
    ];
  }

  /** What lists and relations call a feature. Without it, QGIS picks a field. */
  private preview(): XmlElement | undefined {
    const { nameTemplate } = this.layer.type;
    if (!nameTemplate || !templateProperties(nameTemplate).every((name) => this.types.has(name)))
      return undefined;
    return element('previewExpression', this.expressions.template(nameTemplate));
  }
}

function isRequired({ property, parents = [] }: FormField): boolean {
  return [...parents, property].every(({ required }) => required);
}

function isNumbered({ property: { generated, type } }: FormField): boolean {
  return Boolean(generated) && type.startsWith('int');
}

/** A spin box rounds to its decimals, so a floating-point number gets none. */
function rangeOf(field: FormField, { min, max, precision, scale = 0 }: Rules): Widget | undefined {
  const { type } = field.property;
  if (isNumbered(field) || (type === 'decimal' && (precision ?? Infinity) > EXACT_DIGITS))
    return undefined;
  const isBounded = type === 'int64' && [min, max].every((one) => Math.abs(Number(one)) < 1e15);
  if (!isBounded && !(type in OPEN_RANGE)) return undefined;
  const open = OPEN_RANGE[type as keyof typeof OPEN_RANGE];
  const [Min, Max] = [Number(min ?? -open - 1), Number(max ?? open)];
  return ['Range', { Min, Max, Precision: scale, Step: 1, Style: 'SpinBox', AllowNull: true }];
}
