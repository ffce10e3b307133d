// The window with hot reload, in the browser. A change in Node code restarts the process behind it.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { sep } from 'node:path';
import { prepare } from './lib/prepare.mjs';
import { inRoot, runNode } from './lib/run.mjs';

const SETTLE_MS = 300;

prepare('--main');
const { createServer } = await import('vite');

/** Starts the browser shell, and resolves to it and the address that it prints. */
async function startShell(port) {
  const args = [inRoot('dist/main/cli.cjs'), '--browser', '--no-open', ...process.argv.slice(2)];
  if (port) args.push('--port', port);
  const cwd = process.env.INIT_CWD ?? process.cwd();
  const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const [line] = await once(child.stdout, 'data');
  return { child, url: new URL(String(line).trim()) };
}

let shell = await startShell();

// The proxy passes the shell's own checks, so it needs a secret address too.
const base = `/${randomBytes(24).toString('hex')}/`;
const vite = await createServer({
  configFile: inRoot('build/vite.config.mjs'),
  base,
  server: {
    host: '127.0.0.1',
    open: process.stdout.isTTY,
    proxy: {
      [`${base}socket`]: {
        target: shell.url.origin,
        ws: true,
        changeOrigin: true,
        rewrite: () => `${shell.url.pathname}socket`,
        configure: (proxy) => proxy.on('proxyReqWs', passOwnOrigin),
      },
    },
  },
});

/** Any other page keeps its origin, which the shell refuses. */
function passOwnOrigin(outgoing, { headers }) {
  const own = new URL(vite.resolvedUrls.local[0]).origin;
  if (headers.origin === own) outgoing.setHeader('origin', shell.url.origin);
}

async function restartShell() {
  if (runNode(['build/build.mjs', '--main']) !== 0) return;
  if (shell.child.kill()) await once(shell.child, 'exit');
  shell = await startShell(shell.url.port);
  vite.ws.send({ type: 'full-reload' });
}

const nodeCode = ['src-core', 'src-main'].map((folder) => inRoot(folder) + sep);
let timer;
let restarting = Promise.resolve();
vite.watcher.add(nodeCode).on('change', (path) => {
  if (!nodeCode.some((folder) => path.startsWith(folder)) || path.includes('generated')) return;
  clearTimeout(timer);
  timer = setTimeout(() => (restarting = restarting.then(restartShell)), SETTLE_MS);
});
process.on('exit', () => shell.child.kill());

await vite.listen();
console.log(vite.resolvedUrls.local[0]);
