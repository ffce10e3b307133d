// Keeps logins out of everything that is stored or shown. They live in memory only.
import { unescape } from 'node:querystring';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';

const SECRET_PARAMETER =
  /^(?:.*(?:token|secret|password|signature|credential)|(?:api|auth|access|subscription)?[-_]?key|pwd|pass|sig|auth)$/i;

interface Login {
  /** The address with the login in it. */
  typed: string;
  authorization?: string;
  parameters: [string, string][];
}

/** By the address without its secrets. */
const logins = new Map<string, Login>();

export function isWebAddress(text: string): boolean {
  return /^\s*https?:\/\//i.test(text);
}

/** The address without user name, password and keys. Those are remembered for `signed`. */
export function publicAddress(typed: string): string {
  const { url, login } = split(typed);
  if (login.authorization || login.parameters.length > 0) logins.set(url.href, login);
  return url.href;
}

/** Notes the logins in a job's input, and gives all that are known, for the job's thread. */
export function loginsAfter(input: unknown): string[] {
  const { source, sources = [source] } = (input ?? {}) as { source?: Source; sources?: Source[] };
  for (const one of sources) {
    try {
      if (one?.url !== undefined) publicAddress(one.url);
    } catch (error) {
      // The job reports a bad address.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return [...logins.values()].map(({ typed }) => typed);
}

/** A request on behalf of the source at `home`. Its login goes to its own server alone. */
export function signed(target: URL, home: string): { url: URL; authorization?: string } {
  const url = new URL(target);
  url.username = url.password = '';
  if (url.origin !== new URL(home).origin) return { url };
  const login = logins.get(home) ?? loginFromEnvironment(url.origin);
  for (const [name, value] of login?.parameters ?? []) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, value);
  }
  return { url, authorization: login?.authorization };
}

/** For text from a server, which may repeat the request. */
export function withoutSecrets(text: string, home: string): string {
  const login = logins.get(home) ?? loginFromEnvironment(new URL(home).origin);
  const basic = login?.authorization?.slice('Basic '.length) ?? '';
  const password = Buffer.from(basic, 'base64')
    .toString()
    .replace(/^[^:]*:/, '');
  return [basic, password, ...(login?.parameters.map(([, value]) => value) ?? [])]
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((rest, secret) => rest.replaceAll(secret, '…'), text);
}

/** Short, for messages. */
export function nameOfAddress(address: string): string {
  const { host, pathname } = split(address).url;
  return host + pathname.replace(/\/$/, '');
}

function loginFromEnvironment(origin: string): Login | undefined {
  const given = process.env.FTSTUDIO_WEB_LOGINS?.split(/\s+/).filter(Boolean).map(split);
  return given?.find(({ url }) => url.origin === origin)?.login;
}

function split(typed: string): { url: URL; login: Login } {
  let url: URL | undefined;
  try {
    url = new URL(typed.trim());
  } catch {
    // The message does not repeat it, because it may hold a password.
  }
  if (!url || !isWebAddress(url.href)) {
    throw new InputError(
      'That is not a web address. Write it like https://example.org/wfs, and in a password write # / ? as %23 %2F %3F.',
    );
  }
  const login: Login = {
    typed,
    parameters: [...url.searchParams].filter(([name]) => SECRET_PARAMETER.test(name)),
  };
  if (url.username || url.password) {
    const pair = `${unescape(url.username)}:${unescape(url.password)}`;
    login.authorization = `Basic ${Buffer.from(pair).toString('base64')}`;
  }
  for (const [name] of login.parameters) url.searchParams.delete(name);
  url.username = url.password = url.hash = '';
  return { url, login };
}
