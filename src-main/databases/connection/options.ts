// Every option of a connection is honoured or refused: one that is ignored sends data elsewhere.
import { InputError } from '../../../src-core/util/input-error';

export type Settings = Record<string, string | undefined>;

interface Option {
  /** The environment variable that sets it. */
  variable?: string;
  /** The values that are honoured, where not all are. */
  takes?: RegExp;
  hint?: string;
  /** For another spelling: the option that it stands for, and that option's word for each value. */
  sets?: string;
  values?: Record<string, string>;
}

export type OptionTable = Record<string, Option>;

/** Under their usual names, without the empty ones. `where` follows "in". */
export function settingsFrom(given: Settings, table: OptionTable, where: string): Settings {
  const settings: Settings = {};
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(table, name)) {
      const known = Object.keys(table).filter((key) => !table[key]!.takes && !table[key]!.sets);
      throw new InputError(
        `The option "${name}" in ${where} is not supported. Check its spelling, or remove it. The usual ones are ${known.join(', ')}.`,
      );
    }
    if (!value) continue;
    const { takes, sets, values, hint = 'Change or remove it.' } = table[name]!;
    const meant = values ? new Map(Object.entries(values)).get(value.toLowerCase()) : value;
    if (meant === undefined || takes?.test(value) === false) {
      throw new InputError(`${name}=${value} in ${where} is not supported. ${hint}`);
    }
    if (!sets || !given[sets]) settings[sets ?? name] = meant;
  }
  return settings;
}

/** What the variables say about the options that are not `given`. */
export function settingsInEnvironment(table: OptionTable, given: Settings): Settings {
  let settings: Settings = {};
  for (const [name, { variable, sets = name }] of Object.entries(table)) {
    if (!variable || given[sets]) continue;
    const found = settingsFrom(
      { [name]: process.env[variable] },
      table,
      `the variable ${variable}`,
    );
    settings = { ...found, ...settings };
  }
  return settings;
}
