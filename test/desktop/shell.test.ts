import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { DESKTOP_FLAGS, launchDesktop, packagedApp } from '../support/desktop';

async function launch(options = {}) {
  const desktop = await launchDesktop(options);
  onTestFinished(desktop.close);
  await desktop.page.getByRole('button').first().waitFor();
  return desktop;
}

/** A server that stands for any other site, and notes what reaches it. */
async function otherSite() {
  const requests: string[] = [];
  const server = createServer((request, response) =>
    response.end(String(requests.push(request.url))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { requests, url: `http://127.0.0.1:${server.address().port}/` };
}

test('the page is sandboxed, has no Node, obeys the policy and cannot navigate', async () => {
  const { app, page } = await launch();
  const site = await otherSite();

  const preferences = await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  });
  expect(
    await page.evaluate(() => ['require', 'process', 'Buffer'].filter((name) => name in window)),
  ).toEqual([]);
  expect(await page.evaluate(() => Object.keys(window.ftstudio))).toEqual([
    'post',
    'listen',
    'pathOf',
  ]);

  await page.evaluate(async (url) => {
    window.blocked = [];
    document.addEventListener('securitypolicyviolation', (event) =>
      window.blocked.push(event.blockedURI),
    );
    document.head.append(
      Object.assign(document.createElement('script'), { text: 'window.ran = 1' }),
    );
    await fetch(url).catch(() => undefined);
    // Code that the test driver runs directly is exempt from the ban on eval.
    setTimeout(() => setTimeout('window.ran = 1'));
  }, site.url);
  await expect
    .poll(() => page.evaluate(() => window.blocked.toSorted()))
    .toEqual(['eval', site.url, 'inline']);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  expect(await page.evaluate(() => Notification.requestPermission())).toBe('denied');

  await app.evaluate(({ shell }) => {
    globalThis.opened = [];
    shell.openExternal = async (url) => void globalThis.opened.push(url);
  });
  await page.evaluate((url) => {
    window.open('other-app://something');
    window.open(`${url}popup`);
    location.href = url;
  }, site.url);
  await expect
    .poll(() => app.evaluate(() => globalThis.opened))
    .toEqual([`${site.url}popup`, site.url]);
  expect(app.windows().map((each) => each.url())).toEqual(['ftstudio://app/']);
  expect(site.requests).toEqual([]);
});

const titleOf = (app) =>
  app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getTitle());

const inPage = (app, code) =>
  app.evaluate(
    ({ BrowserWindow }, code) =>
      Promise.race([
        BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(code),
        new Promise((resolve) => setTimeout(resolve, 500, '')),
      ]),
    code,
  );

async function chooseFromMenu(app, id) {
  const isEnabled = () =>
    app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).enabled, id);
  await expect.poll(isEnabled).toBe(true);
  await app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(), id);
}

async function launchWithEdits() {
  const desktop = await launch();
  await chooseFromMenu(desktop.app, 'openExample');
  await expect.poll(() => titleOf(desktop.app)).toContain('lindenbrook');
  await chooseFromMenu(desktop.app, 'addPropertyType');
  await expect.poll(() => titleOf(desktop.app)).toContain('•');
  return desktop;
}

test('a second start hands its file to the running app', async () => {
  const { app, home } = await launch();
  writeFileSync(
    join(home, 'a b.ftype.json'),
    '{"formatVersion":1,"name":"handed","featureTypes":[]}',
  );
  const second = spawn(packagedApp(), [...DESKTOP_FLAGS, 'a b.ftype.json'], {
    cwd: home,
    env: { ...process.env, FTSTUDIO_HOME: home },
    stdio: 'ignore',
  });
  expect((await once(second, 'exit'))[0]).toBe(0);
  await expect.poll(() => titleOf(app)).toContain('handed');
});

test('closing asks about unsaved edits, and remembers the size', async () => {
  const { app, page, home } = await launchWithEdits();
  const exited = once(app.process(), 'exit');
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1100, 700));
  await expect.poll(() => page.evaluate(() => innerWidth)).toBeLessThanOrEqual(1100);
  await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await page.getByRole('button', { name: 'Don’t save' }).waitFor();
  // The window may be gone before the click is acknowledged.
  await page
    .getByRole('button', { name: 'Don’t save' })
    .click()
    .catch(() => undefined);
  expect((await exited)[0]).toBe(0);
  expect(JSON.parse(readFileSync(join(home, 'window.json'), 'utf8'))).toMatchObject({
    width: 1100,
    height: 700,
  });
});

test('a crashed page is loaded again and offers its draft', async () => {
  const { app, home } = await launchWithEdits();
  await expect
    .poll(() => readdirSync(join(home, 'drafts')).some((name) => name.endsWith('.json')))
    .toBe(true);
  await app.evaluate(({ BrowserWindow }) => {
    process.kill(BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(), 'SIGKILL');
  });
  await expect.poll(() => inPage(app, 'document.body.innerText')).toMatch(/recover/i);
});
