import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { hydrated, launchBrowser, openPage } from '../../support/browser.ts';
import { API_KEY } from '../../support/product.ts';

export async function submitKey(page, key) {
  await page.getByLabel('API key').fill(key);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

export async function say(page, words) {
  await page.getByLabel('Message').fill(words);
  await page.keyboard.press('Enter');
}

export const shownPost = async (page) =>
  (await page.getByRole('article').getAttribute('aria-label')).replace('Post ', '');
export const panel = (page, name) => page.getByRole('region', { name });
export const textOf = (page, name) => panel(page, name).innerText();
export const button = (page, name) => page.getByRole('button', { name });

/** Makes the console ask now, as when its tab comes into view, and not at its next tick. */
export const poll = (page) => page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));

/** One browser for a file. */
export function useBrowser(product) {
  let browser;
  let shared;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  return {
    /** A browser that has never been here, with Playwright's context options. */
    async open(options, { galleryUrl } = product, path = '/console') {
      const opened = await openPage(browser, options);
      onTestFinished(opened.close);
      await opened.page.goto(galleryUrl + path);
      return opened;
    },

    /** The console, loaded anew in a tab that the file's tests share: a new one costs more than most tests. */
    async signedIn(path = '/console', { width = 1280, height = 720, colorScheme = 'light' } = {}) {
      shared ??= await openPage(browser);
      const { page, errors } = shared;
      if ((await page.context().cookies()).length === 0)
        await page.request.post(`${product.galleryUrl}/console/sign-in`, {
          form: { key: API_KEY },
          maxRedirects: 0,
        });
      await page.setViewportSize({ width, height });
      await page.emulateMedia({ colorScheme });
      errors.length = 0;
      await page.goto(product.galleryUrl + path);
      await hydrated(page);
      onTestFinished(async () => {
        await page.evaluate(() => sessionStorage.clear());
        await page.goto('about:blank');
        await page.unrouteAll({ behavior: 'ignoreErrors' });
      });
      return shared;
    },
  };
}
