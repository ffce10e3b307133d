import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/**
 * What follows the token in the path of a request that may be served, else undefined.
 * Host keeps out a site that points its own name at this machine, and Origin any other page.
 */
export function admittedPath(
  request: IncomingMessage,
  token: string,
  { needsOrigin }: { needsOrigin: boolean },
): string | undefined {
  const { host = '', origin } = request.headers;
  const { localPort } = request.socket;
  const port = localPort === 80 ? '' : `:${localPort}`;
  if (host !== `127.0.0.1${port}` && host !== `localhost${port}`) return undefined;
  if (origin === undefined ? needsOrigin : origin !== `http://${host}`) return undefined;

  const [, offered = '', rest] = /^\/([^/?]*)([^?]*)/.exec(request.url ?? '') ?? [];
  return timingSafeEqual(digest(offered), digest(token)) ? rest : undefined;
}
