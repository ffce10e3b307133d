// Only Electron's main thread knows the system's proxy, which a PAC script may choose anew for each
// address. Jobs run in workers, and ask it over a channel.
import { randomUUID } from 'node:crypto';
import { BroadcastChannel, getEnvironmentData, setEnvironmentData } from 'node:worker_threads';

const CHANNEL = 'ftstudio-system-proxy';

interface Message {
  id: string;
  url?: string;
  /** As a PAC script answers, such as "PROXY cache:8080; DIRECT". */
  routes?: string;
}

/** Call it before any worker starts. Returns what ends it. */
export function serveSystemProxy(resolveProxy: (url: string) => Promise<string>): () => void {
  const channel = listen(({ id, url }) => {
    if (url === undefined) return;
    void resolveProxy(url)
      .catch(() => 'DIRECT')
      .then((routes) => channel.postMessage({ id, routes }));
  });
  channel.unref();
  setEnvironmentData(CHANNEL, true);
  return () => {
    setEnvironmentData(CHANNEL, false);
    channel.close();
  };
}

/** Nothing for a direct connection, and outside the desktop app. SOCKS proxies are passed over. */
export async function systemProxyFor({ origin, pathname }: URL): Promise<string | undefined> {
  if (!getEnvironmentData(CHANNEL)) return undefined;
  const id = randomUUID();
  const routes = await new Promise<string>((resolve) => {
    const channel = listen((reply) => {
      if (reply.id !== id) return;
      channel.close();
      resolve(reply.routes ?? '');
    });
    // Without the query, which may hold a key.
    channel.postMessage({ id, url: origin + pathname });
  });
  const [, kind, place] = /(?:^|;)\s*(?:DIRECT|(PROXY|HTTPS)\s+([^\s;]+))/.exec(routes) ?? [];
  return place && `${kind === 'HTTPS' ? 'https' : 'http'}://${place}`;
}

function listen(receive: (message: Message) => void): BroadcastChannel {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = (event) => receive((event as { data: Message }).data);
  return channel;
}
