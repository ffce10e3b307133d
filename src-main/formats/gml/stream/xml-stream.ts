// Reads a large XML file one element at a time. It searches the bytes as Latin-1 text and decodes
// only the values, which is several times faster than a general parser. No DTD is ever resolved.
// https://www.w3.org/TR/xml/ and https://www.w3.org/TR/xml-names/
import { InputError } from '../../../../src-core/util/input-error';
import { formatCount } from '../../../../src-core/util/text';
import { escapeAttribute } from '../../../../src-core/xml/print';
import { chunksOf, readBytes, type DataFile } from '../../../pipeline/files/data-file';

export interface Element {
  /** With the prefix that the reader was given for its namespace, else as "{uri}name". */
  name: string;
  attributes: Map<string, string> | undefined;
  children: Element[];
  /** Of an element without children. */
  text: string;
  /** Where it stands in the file, tags included. */
  start: number;
  end: number;
  /** The namespaces around it, and those within it. */
  outer: Namespaces;
  inner: Namespaces;
}

/** A name as the file spells it. Tags come in much the same order in every feature. */
interface Tag {
  written: string;
  /** What it last stood for, and where. */
  name: string;
  namespaces?: Namespaces;
  next?: Tag;
}

/** Larger strings are allocated one by one from the system, which is slow. */
const WINDOW_BYTES = 1 << 16;
const MOST_ELEMENT_BYTES = 1 << 28;
const MOST_DEPTH = 200;
const MOST_KEPT_NAMES = 10_000;
const [SLASH, GREATER, BANG, QUESTION, SPACE] = [47, 62, 33, 63, 32];
const NO_CHILDREN: Element[] = [];
const NOT_PLAIN = /[&\r\x80-\xff]/g;
const ENTITIES = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const ATTRIBUTE = /[ \t\r\n]+([^ \t\r\n=<>/]+)[ \t\r\n]*=[ \t\r\n]*(?:"([^"<]*)"|'([^'<]*)')/y;
const DOCTYPE = /<!DOCTYPE[^>[]*(?:\[[^]*?\]\s*)?>/y;
/** Thrown where the window ends inside the element. */
const CUT_OFF = new Error('cut off');

/** The prefixes that are declared at one place in a document. */
export class Namespaces {
  private readonly names = new Map<string, string>();
  private readonly nested = new Map<string, Namespaces>();

  /** `wanted` has the reader's prefixes by namespace. */
  constructor(
    private readonly wanted: Map<string, string>,
    readonly uris = new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]),
  ) {}

  with(prefix: string, uri: string): Namespaces {
    if (this.uris.get(prefix) === uri) return this;
    const key = `${prefix} ${uri}`;
    let inner = this.nested.get(key);
    if (!inner) {
      inner = new Namespaces(this.wanted, new Map(this.uris).set(utf8Of(prefix), copyOf(uri)));
      this.nested.set(copyOf(key), inner);
    }
    return inner;
  }

  nameOf(written: string): string {
    let name = this.names.get(written);
    if (name === undefined) {
      const [, prefix = '', local] = /^(?:([^:]*):)?([^]*)$/.exec(utf8Of(written))!;
      const uri = this.uris.get(prefix) ?? prefix;
      const own = this.wanted.get(uri);
      name = uri === '' ? local! : own === undefined ? `{${uri}}${local}` : `${own}:${local}`;
      if (this.names.size < MOST_KEPT_NAMES) this.names.set(copyOf(written), name);
    }
    return name;
  }
}

export class XmlStream {
  /** Where the next read starts, in the file. */
  position = 0;
  /** Whether the last tag that `nextTag` gave has no end tag. */
  isEmpty = false;
  private text = '';
  private base = 0;
  private at = 0;
  private tag: Tag = { written: '', name: '' };
  private readonly tags = new Map<string, Tag>();
  /** The stretch of the window that is known to need no decoding. */
  private plainStart = 0;
  private plainEnd = 0;

  constructor(private readonly file: DataFile) {}

  /** The next start tag as an element without content; "end" for an end tag; nothing at the end. */
  nextTag(outer: Namespaces): Element | 'end' | undefined {
    return this.whole(() => {
      for (;;) {
        const open = this.text.indexOf('<', this.at);
        if (open < 0 && this.base + this.text.length >= this.file.size) return undefined;
        if (open < 0) throw CUT_OFF;
        this.at = open;
        const next = this.text.charCodeAt(open + 1);
        if (next === BANG || next === QUESTION) this.skipOther();
        else if (next !== SLASH) return this.startTag(outer);
        else {
          this.at = this.find('>', open) + 1;
          return 'end';
        }
      }
    });
  }

  /** The whole element that starts at this place in the file. */
  elementAt(start: number, outer: Namespaces): Element {
    this.position = start;
    return this.whole(() => this.element(outer, 0));
  }

  /** An element within the last one read, as XML that declares the namespaces it uses. */
  markupOf({ start, end, outer }: Element): string {
    const xml = utf8Of(this.text.slice(start - this.base, end - this.base));
    const tag = xml.slice(0, xml.indexOf('>'));
    const declarations = [...outer.uris].map(([prefix, uri]) => {
      const name = prefix ? `xmlns:${prefix}` : 'xmlns';
      const isUsed = prefix
        ? prefix !== 'xml' && xml.includes(`${prefix}:`)
        : /<[^:/!>]+[\s/>]/.test(xml);
      return isUsed && !tag.includes(`${name}=`) ? ` ${name}="${escapeAttribute(uri)}"` : '';
    });
    return xml.replace(/[\s/>]/, (after) => declarations.join('') + after);
  }

  refuse(position: number, cause: string): InputError {
    let line = 1;
    for (const chunk of chunksOf(this.file, Math.min(position, this.file.size))) {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) line++;
    }
    return new InputError(`${this.file.name}, line ${formatCount(line)}: ${cause}`);
  }

  cutOff(): InputError {
    return this.refuse(this.file.size, 'the file ends too early. Fetch or copy it again.');
  }

  /** Reads again with a window that starts here, and then with wider ones, until it all fits. */
  private whole<Result>(read: () => Result): Result {
    const { position, file } = this;
    for (let size = WINDOW_BYTES; ; size *= 2) {
      this.at = position - this.base;
      if (this.at >= 0 && this.at <= this.text.length) {
        try {
          const result = read();
          this.position = this.base + this.at;
          return result;
        } catch (error) {
          if (error !== CUT_OFF) throw error;
          if (this.base + this.text.length >= file.size) throw this.cutOff();
        }
      }
      if (size > MOST_ELEMENT_BYTES) throw this.refuse(position, 'an element is over 256 MB.');
      this.text = readBytes(file, position, size).toString('latin1');
      this.base = position;
      this.plainStart = this.plainEnd = 0;
    }
  }

  private element(outer: Namespaces, depth: number): Element {
    if (depth > MOST_DEPTH) throw this.malformed(`nested more than ${MOST_DEPTH} deep`);
    const { text } = this;
    const element = this.startTag(outer);
    const { written } = this.tag;
    for (let isOpen = !this.isEmpty; isOpen;) {
      const open = this.find('<', this.at);
      const next = text.charCodeAt(open + 1);
      const isChild = next !== SLASH && next !== BANG && next !== QUESTION;
      if (!isChild && open > this.at && element.children === NO_CHILDREN) {
        element.text += this.decode(this.at, open);
      }
      this.at = open;
      if (isChild) {
        if (element.children === NO_CHILDREN) element.children = [];
        element.children.push(this.element(element.inner, depth + 1));
      } else if (next === SLASH) {
        let end = open + 2 + written.length;
        while (text.charCodeAt(end) <= SPACE) end++;
        if (end >= text.length) throw CUT_OFF;
        if (text.charCodeAt(end) !== GREATER || !text.startsWith(written, open + 2)) {
          throw this.malformed(`${utf8Of(written)} is not closed`);
        }
        this.at = end + 1;
        isOpen = false;
      } else {
        element.text += this.skipOther();
      }
    }
    element.end = this.base + this.at;
    return element;
  }

  private startTag(outer: Namespaces): Element {
    const { text } = this;
    const open = this.at;
    const tag = this.tagAt(open + 1);
    let at = open + 1 + tag.written.length;
    let code = text.charCodeAt(at);

    let inner = outer;
    let pairs: string[] | undefined;
    while (code <= SPACE) {
      ATTRIBUTE.lastIndex = at;
      const found = ATTRIBUTE.exec(text);
      if (!found) break;
      const [name, end] = [found[1]!, ATTRIBUTE.lastIndex - 1];
      const value = this.decode(end - (found[2] ?? found[3]!).length, end);
      if (name === 'xmlns' || name.startsWith('xmlns:')) inner = inner.with(name.slice(6), value);
      else (pairs ??= []).push(name, value);
      code = text.charCodeAt((at = ATTRIBUTE.lastIndex));
    }
    while (code <= SPACE) code = text.charCodeAt(++at);
    this.isEmpty = code === SLASH;
    if (this.isEmpty) code = text.charCodeAt(++at);
    if (code !== GREATER || tag.written === '') {
      this.find('<', open + 1);
      throw this.malformed('a tag is damaged');
    }
    this.at = at + 1;

    const attributes = pairs && new Map<string, string>();
    for (let index = 0; pairs && index < pairs.length; index += 2) {
      const name = pairs[index]!;
      // An attribute without a prefix has no namespace.
      attributes!.set(
        name.includes(':') ? inner.nameOf(name) : /[\x80-\xff]/.test(name) ? utf8Of(name) : name,
        pairs[index + 1]!,
      );
    }
    if (tag.namespaces !== inner) {
      tag.name = inner.nameOf(tag.written);
      tag.namespaces = inner;
    }
    const { name } = tag;
    return {
      name,
      attributes,
      children: NO_CHILDREN,
      text: '',
      start: this.base + open,
      end: 0,
      outer,
      inner,
    };
  }

  private tagAt(start: number): Tag {
    const { text, tag: last } = this;
    let end = start;
    const guess = last.next?.written ?? '';
    for (let at = 0; at < guess.length && text.charCodeAt(end) === guess.charCodeAt(at); at++)
      end++;
    const isGuessed = end - start === guess.length;
    let code = text.charCodeAt(end);
    while (code > SPACE && code !== GREATER && code !== SLASH) code = text.charCodeAt(++end);
    if (last.next && isGuessed && end - start === guess.length) return (this.tag = last.next);

    const written = text.slice(start, end);
    let tag = this.tags.get(written);
    if (!tag) {
      tag = { written: copyOf(written), name: '' };
      if (this.tags.size < MOST_KEPT_NAMES) this.tags.set(tag.written, tag);
    }
    return (this.tag = last.next = tag);
  }

  /** Passes a comment, instruction, DOCTYPE or CDATA section, and returns the text of the last. */
  private skipOther(): string {
    const { text, at } = this;
    if (text.startsWith('<![CDATA[', at)) {
      this.at = this.find(']]>', at) + 3;
      return utf8Of(text.slice(at + 9, this.at - 3)).replace(/\r\n?/g, '\n');
    }
    if (text.startsWith('<?', at)) this.at = this.find('?>', at) + 2;
    else if (text.startsWith('<!--', at)) this.at = this.find('-->', at + 4) + 3;
    else {
      DOCTYPE.lastIndex = at;
      if (!DOCTYPE.test(text))
        throw text.length - at < WINDOW_BYTES ? CUT_OFF : this.malformed('a tag is damaged');
      this.at = DOCTYPE.lastIndex;
    }
    return '';
  }

  private find(mark: string, from: number): number {
    const at = this.text.indexOf(mark, from);
    if (at < 0) throw CUT_OFF;
    return at;
  }

  private decode(start: number, end: number): string {
    const bytes = this.text.slice(start, end);
    if (start < this.plainStart || start > this.plainEnd) {
      NOT_PLAIN.lastIndex = this.plainStart = start;
      this.plainEnd = NOT_PLAIN.test(this.text) ? NOT_PLAIN.lastIndex - 1 : this.text.length;
    }
    if (end <= this.plainEnd) return bytes;
    return utf8Of(bytes)
      .replace(/\r\n?/g, '\n')
      .replace(/&(?:(#x[\da-fA-F]+|#\d+|[\w.-]+);)?/g, (_, name: string = '') => {
        const code = name.startsWith('#') ? Number(name.replace('#', '0')) : NaN;
        const character =
          code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name);
        if (character !== undefined) return character;
        const cause =
          'entities other than those of XML itself are not resolved. Write out their text.';
        throw name ? this.refuse(this.base + this.at, cause) : this.malformed('a bare &');
      });
  }

  private malformed(cause: string): InputError {
    return this.refuse(this.base + this.at, `this is not well-formed XML (${cause}).`);
  }
}

function utf8Of(bytes: string): string {
  return Buffer.from(bytes, 'latin1').toString();
}

/** A slice of the window would keep all of the window in memory. */
export function copyOf(text: string): string {
  return Buffer.from(text).toString();
}
