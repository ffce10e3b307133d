// Which proxy a request goes through: that of HTTPS_PROXY, HTTP_PROXY and NO_PROXY as curl reads
// them (https://everything.curl.dev/usingcurl/proxies/env.html), or else that of the system.
import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { InputError } from '../../../src-core/util/input-error';
import { systemProxyFor } from './system-proxy';

const LOOPBACK = /^(?:localhost|127\.[\d.]+|\[::1\])$/;

/** Nothing for a direct connection. The result may hold a password: show only its host. */
export async function proxyFor(url: URL): Promise<URL | undefined> {
  if (isExempt(url, variable('no_proxy') ?? '')) return undefined;
  const name = `${url.protocol.slice(0, -1)}_proxy`;
  const given = variable(name) ?? (await systemProxyFor(url));
  if (given === undefined) return undefined;
  const proxy = parsed(given.includes('://') ? given : `http://${given}`);
  // A proxy on another machine cannot reach a server on this one.
  if (LOOPBACK.test(url.hostname) && !LOOPBACK.test(proxy?.hostname ?? '')) return undefined;
  if (proxy && /^https?:$/.test(proxy.protocol) && proxy.pathname === '/') return proxy;
  throw new InputError(
    `${name.toUpperCase()} is not the address of an HTTP proxy. Write it like http://name:password@proxy.example.org:8080, and in a password write # / ? as %23 %2F %3F.`,
  );
}

/** Gives up after `seconds` of silence. Destroy it after use. */
export async function dispatcherOf(proxy: URL | undefined, seconds: number): Promise<Dispatcher> {
  const { Agent, Pool, ProxyAgent } = await import('undici');
  const timeout = Math.ceil(seconds * 1000);
  const limits = { connectTimeout: timeout, headersTimeout: timeout, bodyTimeout: timeout };
  if (!proxy) return new Agent(limits);
  const login = loginOf(proxy);
  const poolOf = (origin: string | URL, options: object): Dispatcher =>
    new Pool(origin, { ...options, ...limits });
  return new ProxyAgent({
    uri: proxy.origin,
    token: login && `Basic ${login}`,
    // Many proxies allow a tunnel only for https.
    proxyTunnel: false,
    factory: poolOf,
    clientFactory: poolOf,
  });
}

/** For the text of an error page, which may repeat the request. */
export function secretsOf(proxy: URL | undefined): string[] {
  return proxy ? [loginOf(proxy) ?? '', unescape(proxy.password)].filter(Boolean) : [];
}

function loginOf({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
}

function variable(name: string): string | undefined {
  return process.env[name]?.trim() || process.env[name.toUpperCase()]?.trim() || undefined;
}

function parsed(address: string): URL | undefined {
  try {
    return new URL(address);
  } catch {
    return undefined;
  }
}

/** An entry is *, a name with its subdomains, an address or a subnet; it may name a port. */
function isExempt(url: URL, list: string): boolean {
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      if (entry === '*') return true;
      if (entry.includes('/')) return isInSubnet(host, entry);
      const [, name = entry, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      const domain = name.replace(/^\*?\.|^\[|\]$/g, '');
      return domain !== '' && onlyPort === port && `.${host}`.endsWith(`.${domain}`);
    });
}

function isInSubnet(host: string, subnet: string): boolean {
  const [, network = '', bits] = /^(.*)\/(\d+)$/.exec(subnet) ?? [];
  const version = isIP(network);
  if (!version || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const addresses = new BlockList();
  addresses.addSubnet(network, Number(bits), family);
  return addresses.check(host, family);
}
