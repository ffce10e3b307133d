// Requests to GeoServer's REST interface, with a time-out and errors in plain words.
import { createReadStream, statSync } from 'node:fs';
import { InputError } from '../../../src-core/util/input-error';
import { formatAddress, parseAddress } from '../../../src-core/model/address';
import { PasswordNeeded } from '../../../src-core/api/publishing';
import { passwordFor } from '../../databases/connection/passwords';
import { errorCodeOf } from '../../system/file-errors';
import { byWayOf, causeOf, patienceSeconds, silenceOf } from '../web/http';
import { dispatcherOf, proxyFor, secretsOf } from '../web/proxy';

export type Method = 'GET' | 'POST' | 'PUT';

export interface Body {
  type: string;
  content: string | Uint8Array | { file: string };
}

export interface Reply {
  status: number;
  text: string;
}

const MOST_REDIRECTS = 3;
const MOST_REPLY_BYTES = 8_000_000;
const MOST_QUOTED_CHARACTERS = 300;
const DEFAULT_USER = 'admin';

export class GeoServer {
  /** The address of the web application, without a login or a last slash. */
  readonly site: string;
  /** Never quoted from a reply. */
  readonly secrets: string[] = [];
  readonly #address: string;
  readonly #user: string;
  readonly #password: string | undefined;

  constructor(address: string) {
    const parts = parseAddress(address);
    if (!parts || !['http', 'https'].includes(parts.scheme) || !parts.host) {
      throw new InputError(
        'The address of a GeoServer looks like https://maps.example.org/geoserver.',
      );
    }
    // People paste the address of the page that they have open.
    const path = parts.path.replace(/(^|\/)(web|rest)(\/.*)?$|\/$/, '');
    this.site = formatAddress({ ...parts, user: '', path, options: {} });
    this.#address = formatAddress(parts);
    this.#user = parts.user || DEFAULT_USER;
    this.#password = parts.password || passwordFor(this.#address);
    if (this.#password) this.secrets.push(this.#password);
  }

  /** The resource as JSON, or nothing when it is not there. */
  async find<Resource>(path: string): Promise<Resource | undefined> {
    const reply = await this.send('GET', `${path}.json?quietOnNotFound=true`);
    if (reply.status === 404) return undefined;
    this.require(reply, `read ${path}`);
    try {
      return JSON.parse(reply.text) as Resource;
    } catch {
      throw new InputError(`${this.site} does not answer as a GeoServer does. Check the address.`);
    }
  }

  async put(path: string, body: Body | undefined, doing: string): Promise<void> {
    this.require(await this.send('PUT', path, body), doing);
  }

  /** Throws unless the reply is a success. `doing` follows "could not". */
  require({ status, text }: Reply, doing: string): void {
    if (status >= 200 && status < 300) return;
    if (status === 401) {
      const fault = this.#password === undefined ? 'needs the password' : 'refuses the password';
      throw new PasswordNeeded(
        `GeoServer at ${this.site} ${fault} of ${this.#user}.`,
        this.#address,
      );
    }
    const said = this.secrets
      .reduce((quoted, secret) => quoted.replaceAll(secret, '***'), text)
      .replace(/<(style|script)[^]*?<\/\1>|<[^<>]*>/gi, ' ')
      .replace(/\s+/g, ' ')
      .trim()
      .slice(0, MOST_QUOTED_CHARACTERS);
    const advice = status === 403 ? ` Check that ${this.#user} may administer the workspace.` : '';
    throw new InputError(
      `GeoServer could not ${doing} (error ${status}${said && `: ${said}`}).${advice}`,
    );
  }

  async send(method: Method, path: string, body?: Body): Promise<Reply> {
    let url = new URL(`${this.site}/rest${path}`);
    for (let redirects = 0; ; redirects++) {
      const { location, ...reply } = await this.#exchange(method, url, body);
      if (location === undefined || reply.status < 300 || reply.status >= 400) return reply;

      // Neither the login nor a body, which may hold a database password, goes to another server.
      const next = new URL(location, url);
      if (next.origin !== url.origin || redirects === MOST_REDIRECTS) {
        throw new InputError(
          `${this.site} redirects to ${next.origin}, which was not followed. If that is your GeoServer, use its address.`,
        );
      }
      url = next;
    }
  }

  async #exchange(method: Method, url: URL, body?: Body): Promise<Reply & { location?: string }> {
    const { content = '' } = body ?? {};
    const isFile = typeof content === 'object' && 'file' in content;
    const seconds = patienceSeconds();
    const login = Buffer.from(`${this.#user}:${this.#password}`).toString('base64');
    const proxy = await proxyFor(url);
    this.secrets.push(...secretsOf(proxy).filter((secret) => !this.secrets.includes(secret)));
    const dispatcher = await dispatcherOf(proxy, seconds);
    try {
      const response = await dispatcher.request({
        origin: url.origin,
        path: url.pathname + url.search,
        method,
        headers: {
          accept: 'application/json, */*',
          'user-agent': 'FeatureType-Studio',
          ...(this.#password !== undefined && { authorization: `Basic ${login}` }),
          ...(body && { 'content-type': body.type }),
          ...(isFile && { 'content-length': String(statSync(content.file).size) }),
        },
        body: isFile ? createReadStream(content.file) : body && content,
      });
      const pieces: Buffer[] = [];
      let size = 0;
      for await (const piece of response.body as AsyncIterable<Buffer>) {
        pieces.push(piece);
        if ((size += piece.length) > MOST_REPLY_BYTES) break;
      }
      const location = response.headers.location?.toString();
      return { status: response.statusCode, text: Buffer.concat(pieces).toString(), location };
    } catch (error) {
      const isSilent = /^UND_ERR_(?:CONNECT|HEADERS|BODY)_TIMEOUT$/.test(errorCodeOf(error) ?? '');
      const cause = isSilent ? silenceOf(seconds) : causeOf(error, proxy);
      throw new InputError(`Cannot reach GeoServer at ${this.site}${byWayOf(proxy)}: ${cause}.`);
    } finally {
      await dispatcher.destroy();
    }
  }
}
