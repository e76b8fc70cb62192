import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withLock } from '../../scripts/lock.js';
import { scratchFolder } from '../support/product.ts';

test('an abandoned lock is cleared by one waiter at a time, even if that one was killed', async () => {
  const folder = scratchFolder({ lock: '', 'lock.clearing': '' });
  const [lock, clearing] = [join(folder, 'lock'), join(folder, 'lock.clearing')];
  utimesSync(lock, 0, 0);
  // Its first try is made before the call returns.
  const waiting = withLock(lock, async () => 'done');
  expect(existsSync(lock)).toBe(true);
  utimesSync(clearing, 0, 0);
  expect(await waiting).toBe('done');
  expect([existsSync(lock), existsSync(clearing)]).toEqual([false, false]);
});
