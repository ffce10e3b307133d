import { escapeAttribute } from '../../xml/print';

/** HTML that is safe as it stands. Anything else that goes into `markup` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

/** The line breaks and indentation of the template itself are left out. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  const parts = template.map((part, index) => part.replace(/\n\s*/g, '\n') + print(values[index]));
  return new Markup(parts.join(''));
}

export function joined(items: Content[], separator: string): Content[] {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}

export function code(text: string | number | boolean): Markup {
  return markup`<code>${String(text)}</code>`;
}

function print(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(print).join('');
  return content === false || content === undefined ? '' : escapeAttribute(String(content));
}
