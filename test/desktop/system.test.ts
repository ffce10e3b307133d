import { expect, onTestFinished, test } from 'vitest';
import { launchDesktop, scanInPackage } from '../support/desktop';
import { serve } from '../support/web';

test("the packaged app has WebGL without a GPU, and its jobs use the system's proxy", async () => {
  const { app, page, close } = await launchDesktop();
  onTestFinished(close);
  const hasWebGl = () => document.createElement('canvas').getContext('webgl2') !== null;
  expect(await page.evaluate(hasWebGl)).toBe(true);
  // Older Chromium falls back to software without being asked.
  expect(
    await app.evaluate(({ app }) => app.commandLine.hasSwitch('enable-unsafe-swiftshader')),
  ).toBe(true);

  const [server, proxy] = [await serve(() => 'way\ndirect\n'), await serve(() => 'way\nproxy\n')];
  await app.evaluate(
    ({ session }, proxyRules) =>
      session.defaultSession.setProxy({ proxyRules, proxyBypassRules: '<-loopback>' }),
    new URL(proxy.base).host,
  );
  expect(await scanInPackage(app, [{ url: `${server.base}/ways.csv` }])).toMatchObject({
    layers: [{ sample: [{ way: 'proxy' }] }],
  });
});
