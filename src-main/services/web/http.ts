// GET requests with a time-out, a size limit and errors in plain words.
import type { Dispatcher } from 'undici';
import { rootNameOf } from '../../../src-core/xml/root';
import { messageOf } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount } from '../../../src-core/util/text';
import { errorCodeOf } from '../../system/file-errors';
import { isWebAddress, nameOfAddress, signed, withoutSecrets } from './address';
import { dispatcherOf, proxyFor, secretsOf } from './proxy';

/** The server understood the request and answered with an error. */
export class Refused extends InputError {}
export class TooLarge extends InputError {}

export interface Request {
  /** The address of the source that the request is for. */
  home: string;
  url: URL;
  accept: string;
}

type Answer = Pick<Response, 'ok' | 'status' | 'headers'> & {
  body: (AsyncIterable<Uint8Array> & { cancel(): Promise<void> }) | null;
};

/** How the latest request of a download travels. Empty for a direct connection. */
interface Route {
  proxy?: URL;
  dispatcher?: Dispatcher;
}

export const MB = 2 ** 20;
export const MOST_ANSWER_MB = 64;
const MOST_REDIRECTS = 5;
const PATIENCE_SECONDS = 60;
const ERROR_BYTES = 65_536;

const CAUSES: Record<string, string> = {
  ENOTFOUND: 'the server is unknown. Check the address and your network',
  EAI_AGAIN: 'the server cannot be looked up. Check your network',
  ECONNREFUSED: 'the server refuses the connection. Check the address and port',
  ECONNRESET: 'the connection was lost. Try again',
  UND_ERR_SOCKET: 'the connection was lost. Try again',
};

const PROXY_LOGIN =
  'the proxy needs a login, or refuses this one. Give it in HTTPS_PROXY and HTTP_PROXY, as in http://name:password@proxy.example.org:8080';

/** How long a server may stay silent. */
export function patienceSeconds(): number {
  return Number(process.env.FTSTUDIO_WEB_TIMEOUT) || PATIENCE_SECONDS;
}

/** Hands the answer to `take` piece by piece, and returns its headers. */
export async function download(
  request: Request,
  mostMb: number,
  take: (bytes: Uint8Array) => unknown,
): Promise<Headers> {
  const seconds = patienceSeconds();
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), seconds * 1000);
  const lead = `Cannot read ${nameOfAddress(request.home)}`;
  const tooLarge = new TooLarge(
    `${lead}: the answer is larger than ${formatCount(mostMb)} MB. Download the data yourself and open the file.`,
  );
  const route: Route = {};
  try {
    const response = await follow(request, stop.signal, route);
    if (!response.ok) throw await refusalOf(response, request.home, route.proxy);
    if (Number(response.headers.get('content-length')) > mostMb * MB) throw tooLarge;
    let size = 0;
    for await (const bytes of response.body ?? []) {
      timer.refresh();
      if ((size += bytes.length) > mostMb * MB) throw tooLarge;
      await take(bytes);
    }
    return response.headers;
  } catch (error) {
    const isOfNetwork = error instanceof TypeError || stop.signal.aborted;
    if (error instanceof InputError || !isOfNetwork) throw error;
    const cause = stop.signal.aborted
      ? silenceOf(seconds)
      : causeOf((error as Error).cause ?? error, route.proxy);
    throw new InputError(`${lead}${byWayOf(route.proxy)}: ${withoutSecrets(cause, request.home)}.`);
  } finally {
    clearTimeout(timer);
    stop.abort();
    await route.dispatcher?.destroy();
  }
}

/** The whole of an answer that is no exception report. */
export async function fetchBytes(request: Request): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  await download(request, MOST_ANSWER_MB, (bytes) => pieces.push(bytes));
  const bytes = Buffer.concat(pieces);
  refuseException(bytes.toString('utf8', 0, ERROR_BYTES), request.home);
  return bytes;
}

export function isWebPage(start: string): boolean {
  return /^\s*<!doctype html/i.test(start) || rootNameOf(start)?.toLowerCase() === 'html';
}

/** OGC services report many errors with the status of a success. */
export function refuseException(start: string, home: string): void {
  if (!/ExceptionReport$/.test(rootNameOf(start.replace(/^\uFEFF/, '')) ?? '')) return;
  throw new Refused(
    `${nameOfAddress(home)} reports an error: ${reasonIn(start, home) ?? 'it gives no reason'}.`,
  );
}

async function follow(
  { home, url, accept }: Request,
  signal: AbortSignal,
  route: Route,
): Promise<Answer> {
  for (let redirects = 0; redirects <= MOST_REDIRECTS && isWebAddress(url.href); redirects++) {
    const { url: target, authorization } = signed(url, home);
    const headers = {
      accept,
      'user-agent': 'FeatureType-Studio',
      ...(authorization && { authorization }),
    };
    await route.dispatcher?.destroy();
    route.proxy = await proxyFor(target);
    const dispatcher = (route.dispatcher =
      route.proxy && (await dispatcherOf(route.proxy, patienceSeconds())));
    const options = { headers, signal, redirect: 'manual' } as const;
    // Node's own fetch may be of another version than the dispatcher.
    const response = dispatcher
      ? await (await import('undici')).fetch(target, { ...options, dispatcher })
      : await fetch(target, options);
    const location = response.headers.get('location');
    if (!location || Math.floor(response.status / 100) !== 3) return response;
    await response.body?.cancel();
    url = new URL(location, url);
  }
  throw new InputError(
    `Cannot read ${nameOfAddress(home)}: it redirects too often, or to something that is not on the web. Check the address.`,
  );
}

async function refusalOf({ status, body }: Answer, home: string, proxy?: URL): Promise<InputError> {
  const lead = `${nameOfAddress(home)} answers${byWayOf(proxy)} with error ${status}`;
  if (status === 401 || status === 403) {
    return new InputError(
      `${lead}: it needs a login, or refuses this one. Give it in the address, as in ` +
        'https://name:password@example.org/wfs, or put such an address in FTSTUDIO_WEB_LOGINS.',
    );
  }
  let start = '';
  for await (const bytes of body ?? []) {
    if ((start += Buffer.from(bytes).toString()).length > ERROR_BYTES) break;
  }
  const advice = status < 500 && status !== 429 ? 'Check the address' : 'Try again later';
  const said = secretsOf(proxy).reduce((text, secret) => text.replaceAll(secret, '…'), start);
  const reason = reasonIn(said.slice(0, ERROR_BYTES), home);
  return new Refused(`${lead}${reason ? `: ${reason}` : ''}. ${advice}.`);
}

/** From an OWS exception or an OGC API error, even one that is cut short. */
function reasonIn(text: string, home: string): string | undefined {
  const [, xml, json] =
    /<(?:\w+:)?(?:ExceptionText|ServiceException)(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?([^<]+)|"(?:description|detail)"\s*:\s*"((?:[^"\\]|\\.)+)/.exec(
      text,
    ) ?? [];
  const entities: Record<string, string> = {
    lt: '<',
    gt: '>',
    amp: '&',
    quot: '"',
    apos: "'",
    '#39': "'",
  };
  const reason =
    xml
      ?.replace(/\]\]>/, '')
      .replace(/&(lt|gt|amp|quot|apos|#39);/g, (_, name: string) => entities[name]!) ??
    json?.replace(/\\(["/\\])/g, '$1');
  return (
    reason &&
    withoutSecrets(reason, home).replace(/\s+/g, ' ').trim().slice(0, 400).replace(/\.$/, '')
  );
}

export function silenceOf(seconds: number): string {
  return `the server was silent for ${seconds} seconds. Try again, or allow more in FTSTUDIO_WEB_TIMEOUT`;
}

/** Continues "Cannot read ADDRESS". */
export function byWayOf(proxy: URL | undefined): string {
  return proxy ? ` through the proxy ${proxy.host}` : '';
}

export function causeOf(error: unknown, proxy?: URL): string {
  const code = errorCodeOf(error) ?? '';
  if (proxy) {
    // fetch wraps the refusal of a tunnel once more.
    const said = messageOf((error as Error).cause ?? error);
    const status = /^Proxy .*\((\d{3})\)/.exec(said)?.[1];
    const wayRound = 'Check the proxy, or name the server in NO_PROXY';
    if (status === '407') return PROXY_LOGIN;
    if (status) return `the proxy answers with error ${status}. ${wayRound}`;
    if (/^(?:ENOTFOUND|EAI_AGAIN|ECONNREFUSED)$/.test(code))
      return `the proxy cannot be reached. ${wayRound}`;
  }
  if (!/CERT|SELF_SIGNED|VERIFY/.test(code)) return CAUSES[code] ?? (messageOf(error) || code);
  return `its certificate is not trusted (${code}). Name your organisation's own in NODE_EXTRA_CA_CERTS`;
}
