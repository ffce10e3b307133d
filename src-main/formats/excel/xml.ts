import { SaxesParser } from 'saxes';
import { InputError } from '../../../src-core/util/input-error';
import { utfEncodingOf } from '../../system/text-file';
import { chunksOf, readBytes, type DataFile } from '../../pipeline/files/data-file';

export type Attributes = Record<string, string | undefined>;

/** Names of elements come without their prefix. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Asked now and then, to end the reading early. */
  isDone?(): boolean;
}

const DEEPEST = 200;
/** A cell holds at most 32,767 characters, so a far longer stretch without a tag is no workbook. */
const LONGEST_TEXT = 1 << 24;

/** Streams a part of a workbook. Entities that it declares are never resolved. */
export function readXml(file: DataFile, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let depth = 0;
  let sinceTag = 0;
  parser.on('error', (error) => {
    throw damaged(file, error.message);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > DEEPEST) throw damaged(file, 'it is nested too deeply');
    sinceTag = 0;
    visitor.open?.(local(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth--;
    visitor.close?.(local(name));
  });
  parser.on('text', (text) => visitor.text?.(text));
  parser.on('cdata', (text) => visitor.text?.(text));
  const decoder = new TextDecoder(utfEncodingOf(readBytes(file, 0, 2)));
  for (const chunk of chunksOf(file)) {
    if ((sinceTag += chunk.length) > LONGEST_TEXT) throw damaged(file, 'a value is too long');
    parser.write(decoder.decode(chunk, { stream: true }));
    if (visitor.isDone?.()) return;
  }
  parser.close();
}

export function damaged({ name }: Pick<DataFile, 'name'>, cause: string): InputError {
  return new InputError(`${name} is damaged (${cause}). Open the workbook and save it again.`);
}

/** Gathers the text of a string with its runs, leaving out pronunciation hints. */
export class RichText {
  private text = '';
  private isReading = false;
  private isHint = false;

  open(name: string): void {
    if (name === 'rPh') this.isHint = true;
    this.isReading = (name === 't' || name === 'v') && !this.isHint;
  }

  add(text: string): void {
    if (this.isReading) this.text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isHint = false;
    this.isReading = false;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\dA-F]{4})_/g, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
  }
}
