import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../lib/base/package-root.ts';
import { ROUTES } from '../../web/server/routes.ts';

test('the route table lists every public page under web/app, and no other', () => {
  const files = readdirSync(packagePath('web', 'app'), { recursive: true })
    .filter((file) => file.endsWith('page.tsx') && !/^(console|unavailable)/.test(file))
    .map((file) => `/${file}`.replace('/page.tsx', '').replace(/\[(\w+)\]/g, ':$1'));
  const listed = Object.keys(ROUTES)
    .filter((pattern) => 'page' in ROUTES[pattern])
    .flatMap((pattern) => [pattern.replace(/[{}]/g, ''), pattern.replace('{/:handle}', '')]);
  expect(new Set(listed)).toEqual(new Set(files));
});
