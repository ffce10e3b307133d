import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { InputError } from '../../../src-core/util/input-error';
import { errorCodeOf } from '../../system/file-errors';
import { windowFile } from '../../workspace/window-files';
import type { Shell, Workspace } from '../../workspace/workspace';
import { admittedPath } from './admission';

export interface BrowserShell {
  url: string;
  close(): Promise<void>;
}

export interface ServeOptions {
  files: string[];
  /** Any free port when left out. */
  port?: number;
  /** Where the built interface is. */
  folder?: string;
}

const REFUSAL = 'Open FeatureType Studio with the whole address that it printed when it started.';

export async function serveBrowserShell(
  workspace: Workspace,
  { files, port = 0, folder }: ServeOptions,
): Promise<BrowserShell> {
  const token = randomBytes(24).toString('hex');
  const waitingFiles = [...files];
  // The page has its own file dialog, sets its own title and warns before it is closed.
  const shell: Shell = {
    name: 'browser',
    takeFiles: () => waitingFiles.splice(0),
    pick: async () => null,
    setWindowState: async () => undefined,
    closeWindow: async () => undefined,
  };

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = admittedPath(request, token, { needsOrigin: false });
    if (path === undefined) {
      response.writeHead(403, { 'Content-Type': 'text/plain' }).end(REFUSAL);
    } else if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.writeHead(405, { Allow: 'GET, HEAD' }).end();
    } else if (path === '') {
      response.writeHead(302, { Location: `/${token}/` }).end();
    } else {
      const socketOrigin = `ws://${request.headers.host}`;
      const { status, headers, body } = await windowFile(path.slice(1), { folder, socketOrigin });
      response.writeHead(status, headers).end(body);
    }
  }

  function accept(socket: WebSocket): void {
    const connection = workspace.connect(
      { send: (frame) => socket.send(frame), listen: (listener) => socket.on('message', listener) },
      shell,
    );
    socket.on('error', () => socket.terminate());
    socket.on('close', () => connection.close());
  }

  const sockets = new WebSocketServer({ noServer: true });
  const server = createServer((request, response) => void respond(request, response));
  server.on('upgrade', (request, socket, head) => {
    if (admittedPath(request, token, { needsOrigin: true }) === '/socket') {
      sockets.handleUpgrade(request, socket, head, accept);
    } else {
      socket.on('error', () => socket.destroy());
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
    }
  });

  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = errorCodeOf(error) === 'EADDRINUSE' ? 'is in use' : 'cannot be used';
    throw new InputError(`Port ${port} ${cause}. Choose another with --port, or leave that out.`);
  });

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
