// How a QML or SLD style that is stored in layer_styles names the columns of its table.

/** Attributes of QML that hold a column's name or an expression, and those that hold only a name. */
const EXPRESSION = /^(?:attr|fieldName|filter|expression|exp|classAttribute)$/;
const NAME = /^(?:field|attr|fieldName|classAttribute)$/;
const TAG = /<([\w:.-]+)((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*\/?>([^<]*)/g;
const ATTRIBUTE = /([\w:.-]+)\s*=\s*("[^"]*"|'[^']*')/g;
const EXPRESSION_TOKEN = /'(?:[^'\\]|\\.|'')*'|"(?:[^"]|"")*"|[$@]?[\p{L}\p{N}_]+(?:\s*\()?/gu;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Whether the style draws or labels by the column. Its form and alias settings do not count. */
export function styleUses(style: string, column: string): boolean {
  return rewritten(style, column, `${column}_`, false) !== style;
}

export function withColumnRenamed(style: string, from: string, to: string): string {
  return rewritten(style, from, to, true);
}

function rewritten(style: string, from: string, to: string, withSettings: boolean): string {
  const inExpression = (text: string): string =>
    text.replace(EXPRESSION_TOKEN, (token) =>
      [from, quoted(from)].some((one) => one.toLowerCase() === token.toLowerCase())
        ? quoted(to)
        : token,
    );
  const edited = (xml: string, isName: boolean, isExpression: boolean): string => {
    const text = unescaped(xml);
    const next = isName && text === from ? to : isExpression ? inExpression(text) : text;
    return next === text ? xml : next.replace(/[&<>"'\n]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  };
  return style.replace(TAG, (whole, tag: string, attributes: string, content: string) => {
    const isSetting =
      /^(?:field|attributeEditorField|column|alias|default|constraint|policy)$/.test(tag);
    if (isSetting && !withSettings) return whole;
    // <Option name="field" value="…"/> says what field="…" does.
    const option = /^(?:Option|prop)$/.test(tag) && /\s(?:name|k)="(\w+)"/.exec(attributes)?.[1];
    const own = attributes.replace(ATTRIBUTE, (all, key: string, value: string) => {
      const role = option && /^(?:value|v)$/.test(key) ? option : key;
      const isName =
        NAME.test(role) || (key === 'name' && /^(?:field|attributeEditorField|column)$/.test(tag));
      const next = edited(value.slice(1, -1), isName, EXPRESSION.test(role));
      return all.slice(0, 1 - value.length) + next + value[0];
    });
    const isName = /(?:PropertyName|ValueReference)$/.test(tag);
    const text = edited(content, isName, withSettings && tag === 'previewExpression');
    const end = whole.slice(1 + tag.length + attributes.length, whole.length - content.length);
    return `<${tag}${own}${end}${text}`;
  });
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

function unescaped(xml: string): string {
  return xml.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (all, code?: string, name = '') =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name as string] ?? all),
  );
}
