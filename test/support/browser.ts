import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright-core';
import { CHROMIUM, findProgram } from '../../scripts/programs.js';

const LOOPBACK = new Set(['127.0.0.1', 'localhost', '[::1]']);
const PICTURE =
  '<svg xmlns="http://www.w3.org/2000/svg" width="800" height="800"><path fill="#789" d="M0 0h800v800H0z"/></svg>';

/** The Chromium on PATH. It can resolve no name but the loopback's. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findProgram(CHROMIUM),
    args: [
      '--disable-background-networking',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
    ],
  });
}

/**
 * A page in a context of its own, with Playwright's context options. Pictures on other hosts are answered
 * here. `errors` collects console errors, uncaught exceptions and every other request to another host.
 */
export async function openPage(browser, options = {}) {
  const context = await browser.newContext(options);
  const errors = [];
  await context.route(
    (url) => !LOOPBACK.has(url.hostname),
    (route) => {
      const request = route.request();
      if (request.resourceType() === 'image')
        return route.fulfill({ contentType: 'image/svg+xml', body: PICTURE });
      errors.push(`Asked another host for ${request.url()}`);
      return route.abort();
    },
  );
  const page = await context.newPage();
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  return { page, errors, close: () => context.close() };
}

/** Resolves once React has taken the console over. */
export function hydrated(page) {
  return page.locator('next-route-announcer').waitFor({ state: 'attached' });
}

export async function violationsOn(page) {
  // No page has a frame, so axe needs no second page in which to join their results.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
  const { violations } = await axe.analyze();
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

export const overflows = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
