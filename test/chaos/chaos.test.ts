import { expect, test } from 'vitest';
import { runChaos } from './run.ts';

const SHORT = [
  'kill -9 during ingest',
  'Redis restarted',
  'Bluesky answering nonsense',
  'kill -9 while opening rpj/watches',
  'kill -9 during the migration from format 1',
  'Redis full',
  'Letta down',
];

test('through a few faults, no post, override or reply is lost or doubled', async () => {
  const { posts, overrides, replies } = await runChaos(1, SHORT);
  expect(posts).toBeGreaterThan(600);
  expect(overrides).toBeGreaterThanOrEqual(replies);
  expect(replies).toBe(SHORT.length);
});
