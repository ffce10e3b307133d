// The passwords that this thread knows. They are in memory only, and never part of a job's input.
import {
  databaseAt,
  formatAddress,
  isDatabase,
  kindOfAddress,
  parseAddress,
} from '../../../src-core/model/address';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { endpointOf } from './endpoint';
import { passwordInPgpass } from './pgpass';

/** Resolves to nothing when the user gives up. */
export type PasswordPrompt = (needed: PasswordNeeded) => Promise<string | undefined>;

const MAX_PROMPTS = 3;

/** By `accountOf`. */
let known = new Map<string, string>();
let prompt: PasswordPrompt | undefined;

/** One that was given, else the one in the address, its service, the environment or .pgpass. */
export function passwordFor(address: string): string | undefined {
  if (kindOfAddress(address) === 'geopackage') return undefined;
  return (
    known.get(accountOf(address)) ??
    passwordIn(address) ??
    (databaseAt(address) && endpointOf(address).option('password')) ??
    (process.env[passwordVariableOf(address)] || undefined) ??
    (databaseAt(address)?.usesLibpqDefaults ? passwordInPgpass(endpointOf(address)) : undefined)
  );
}

/** The address as it may be shown and saved. A password in it is remembered for `passwordFor`. */
export function withoutPassword(address: string): string {
  // Throws for a malformed URL, in which the password could not be found.
  if (databaseAt(address)) endpointOf(address);
  const parts = parseAddress(address);
  const password = passwordIn(address);
  if (!parts || password === undefined) return address;
  setPassword(address, password);
  return formatAddress(parts);
}

export function setPassword(address: string, password: string): void {
  known.set(accountOf(address), password);
}

export function forgetPassword(address: string): void {
  known.delete(accountOf(address));
}

/** A password belongs to a user of a server, whichever database or page is asked for. */
export function accountOf(address: string): string {
  const kind = kindOfAddress(address);
  const { user, host, port } = isDatabase(kind)
    ? endpointOf(address)
    : (parseAddress(address) ?? {});
  const scheme = kind === 'geoserver' ? parseAddress(address)?.scheme : kind;
  return JSON.stringify([scheme, user, host?.toLowerCase(), port]);
}

/** For a worker thread, which passes them to `adoptPasswords`. */
export function knownPasswords(): [account: string, password: string][] {
  return [...known];
}

export function adoptPasswords(passwords: [account: string, password: string][]): void {
  known = new Map(passwords);
}

/** For a server that wants a password which is missing, or refuses the one that was sent. */
export function passwordNeeded(address: string): PasswordNeeded {
  const kind = kindOfAddress(address);
  const shown = formatAddress(parseAddress(address)!);
  const { user, host } = kind === 'geoserver' ? parseAddress(address)! : endpointOf(address);
  const message =
    passwordFor(address) === undefined
      ? `${host} needs the password of ${user}.`
      : `${host} refused the password of ${user}. Check the user name and the password.`;
  return new PasswordNeeded(message, shown);
}

/** The environment variable that may hold the password. */
export function passwordVariableOf(address: string): string {
  return databaseAt(address)?.passwordVariable ?? 'GEOSERVER_PASSWORD';
}

export function promptForPasswordsWith(ask: PasswordPrompt): void {
  prompt = ask;
}

/** On a terminal, asks for a password that the work needs and runs it again. */
export async function promptingForPasswords<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let asked = 0; ; asked++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof PasswordNeeded) || asked === MAX_PROMPTS) throw error;
      const password = await prompt?.(error);
      if (password === undefined) throw error;
      setPassword(error.address, password);
    }
  }
}

function passwordIn(address: string): string | undefined {
  const parts = parseAddress(address);
  return parts?.password || parts?.options.password || undefined;
}
