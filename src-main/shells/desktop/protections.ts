import { join } from 'node:path';
import { app, protocol, session, shell, type WebContents } from 'electron';
import { windowFile } from '../../workspace/window-files';

const SCHEME = 'ftstudio';
export const APP_URL = `${SCHEME}://app/`;

const ALLOWED_PERMISSIONS = ['clipboard-read', 'clipboard-sanitized-write'];

export function isAppUrl(url: string | undefined): boolean {
  return `${url}/`.startsWith(APP_URL);
}

/** Call before the app is ready. */
export function registerProtections(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);
  app.on('web-contents-created', (_event, contents) => confine(contents));
}

/** Call once the app is ready. */
export function serveWindow(): void {
  const folder = join(app.getAppPath(), 'dist', 'renderer');
  protocol.handle(SCHEME, async ({ url }) => {
    if (!isAppUrl(url)) return new Response('Not found.', { status: 404 });
    const { body, ...head } = await windowFile(new URL(url).pathname.slice(1), { folder });
    return new Response(body, head);
  });

  const { defaultSession } = session;
  const isAllowed = (permission: string, url: string): boolean =>
    ALLOWED_PERMISSIONS.includes(permission) && isAppUrl(url);
  defaultSession.setPermissionRequestHandler((_contents, permission, answer, details) =>
    answer(isAllowed(permission, details.requestingUrl)),
  );
  defaultSession.setPermissionCheckHandler((_contents, permission, origin) =>
    isAllowed(permission, origin),
  );
  // With a language set, the spelling checker downloads its dictionary.
  defaultSession.setSpellCheckerEnabled(false);
  if (process.platform !== 'darwin') defaultSession.setSpellCheckerLanguages([]);
}

function confine(contents: WebContents): void {
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.on('will-navigate', (event, url) => {
    if (url === APP_URL) return;
    event.preventDefault();
    openOutside(url);
  });
  contents.setWindowOpenHandler(({ url }) => {
    openOutside(url);
    return { action: 'deny' };
  });
}

function openOutside(url: string): void {
  if (/^(https?|mailto):/.test(url)) shell.openExternal(url).catch(() => undefined);
}
