import type { Page } from 'playwright-core';

/** What the browser says about emulated graphics. */
const ABOUT_THE_MACHINE = /GL Driver Message|software WebGL|CONTEXT_LOST_WEBGL/;

/** Collects uncaught errors, console errors and warnings, and requests that leave this machine. */
export function watchErrors(page: Page): string[] {
  const errors: string[] = [];
  const checkAddress = (url: string) => {
    const { protocol, hostname } = new URL(url);
    if (/^(http|ws)s?:$/.test(protocol) && hostname !== '127.0.0.1') errors.push(`Request: ${url}`);
  };
  page.on('pageerror', (error) => errors.push(error.stack || error.message));
  page.on('console', (message) => {
    const isWarning = message.type() === 'warning' && !ABOUT_THE_MACHINE.test(message.text());
    if (isWarning || message.type() === 'error') errors.push(message.text());
  });
  page.on('websocket', (socket) => checkAddress(socket.url()));
  page.context().on('request', (request) => checkAddress(request.url()));
  return errors;
}
