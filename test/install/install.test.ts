import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../lib/base/package-root.ts';
import { startBluesky } from '../support/bluesky.ts';
import { scratchFolder, startProduct } from '../support/product.ts';

/** As a user would run it: with their registry settings, and nothing of the npm that runs these tests. */
function npm(args, cwd) {
  const inherited = /^(npm_(?!config_(registry|cache))|INIT_CWD|NODE_ENV|VITEST)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  return promisify(execFile)('npm', [...args, '--no-audit', '--no-fund'], { cwd, env });
}

async function expectTheMainJob(program) {
  const bluesky = await startBluesky();
  onTestFinished(() => bluesky.stop());
  const env = { ...bluesky.env, ...bluesky.login('bot.test'), HASHTAG_TO_WATCH: 'WristCheck' };
  const { rkey } = bluesky.post('ann.test', 'My new Tudor Pelagos #WristCheck');
  // The stand-in's stream is silent, which on a slow machine would last long enough to be warned of.
  const product = await startProduct({ ...env, BLUESKY_JETSTREAM_URL: 'off' }, { program });
  onTestFinished(() => product.stop());
  const get = (path) => fetch(new URL(path, product.galleryUrl));
  const meta = async () => (await (await get(`/api/posts/${rkey}`)).json()).watchMeta;

  await expect.poll(meta).toMatchObject({ kind: 'unique-watch', brand: 'Tudor' });
  const page = await (await get('/')).text();
  expect(page).toContain('My new Tudor Pelagos');
  const assets = new Set(page.match(/\/_next\/static\/[\w./~-]+\.(?:css|js|woff2)/g));
  expect(assets.size).toBeGreaterThan(0);
  for (const path of [...assets, `/post/${rkey}`, '/rss.xml', '/console', '/sample/field.svg']) {
    expect((await get(path)).status, path).toBe(200);
  }
  expect((await product.cli(['chat', `mark ${rkey} as event`])).code).toBe(0);
  expect(await meta()).toMatchObject({ kind: 'event' });
  expect(product.stderr).not.toMatch(/"level":"(warn|error)"/);
}

test('the tarball, installed globally, runs the main job', async () => {
  const [folder, prefix] = [scratchFolder(), scratchFolder()];
  await npm(['pack', '--pack-destination', folder], packagePath());
  await npm(['install', '--global', '--prefix', prefix, join(folder, readdirSync(folder)[0])], folder);
  expect(readdirSync(join(prefix, 'bin'))).toEqual(['lettabot', 'lettabot-bluesky', 'wristcheck']);
  await expectTheMainJob(join(prefix, 'bin/wristcheck'));
});

test('the last commit, installed from a git URL, runs the main job', async () => {
  const folder = scratchFolder({ 'package.json': '{}' });
  await npm(['install', `git+${pathToFileURL(packagePath())}`], folder);
  await expectTheMainJob(join(folder, 'node_modules/.bin/wristcheck'));
});
