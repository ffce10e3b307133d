import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { SourceOption } from '../../../src-core/data/store';
import type { Source } from '../../../src-core/model/project';
import { databaseAt } from '../../../src-core/model/address';
import { withoutPassword } from '../../databases/connection/passwords';
import { isWebAddress, publicAddress } from '../../services/web/address';

export type SourceOptions = Pick<Source, SourceOption | 'layer'>;

/** Each key of a source has a flag of the same name, such as --header-row for headerRow. */
const FLAGS: Record<keyof SourceOptions, [argument: string, help: string]> = {
  layer: ['name', 'read only this layer'],
  encoding: ['name', 'the text encoding of the data, such as windows-1252'],
  crs: ['code', 'the CRS that the data is in, such as EPSG:28992'],
  separator: ['character', 'what separates cells: a character, tab, space or none'],
  quote: ['kind', 'how cells are quoted: double, single, backslash or none'],
  headerRow: ['line', 'the line with the column names, or none'],
  footerRows: ['n', 'the rows to skip at the end of a table'],
  decimalMark: ['mark', 'settles numbers such as 1.234: point or comma'],
  dateOrder: ['order', 'settles dates such as 01/02/2024: day-first or month-first'],
  noValue: ['list', 'the texts that mean no value, such as NA,-9999, or none'],
  textColumns: ['list', 'the columns that stay text, such as section,grid, or none'],
  xColumn: ['name', 'the column with x or longitude, or none'],
  yColumn: ['name', 'the column with y or latitude, or none'],
  wktColumn: ['name', 'the column with shapes as WKT or WKB, or none'],
  maxFeatures: ['n', 'the most features to read from a layer of a web service, or all'],
  fetchImports: ['', 'download the files that a schema names by address and that are not on disk'],
};

/** The source that an argument names. A login in an address is kept in memory, not in the source. */
export function sourceAt(argument: string): Source {
  if (databaseAt(argument)) return { connection: withoutPassword(argument) };
  return isWebAddress(argument) ? { url: publicAddress(argument) } : { path: resolve(argument) };
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function addSourceOptions(command: Command): Command {
  for (const [key, [argument, help]] of Object.entries(FLAGS)) {
    const option = argument
      ? command.createOption(`${flagOf(key)} <${argument}>`, help)
      : command.createOption(flagOf(key), help).preset('yes');
    // Commander would take --no-value for the opposite of a flag called --value.
    option.negate = false;
    command.addOption(option);
  }
  return command;
}

/** Those that were given, out of all of a command's options. */
export function givenSourceOptions(options: SourceOptions): SourceOptions {
  return Object.fromEntries(
    Object.entries(options).filter(
      ([key, value]) => Object.hasOwn(FLAGS, key) && value !== undefined,
    ),
  );
}
