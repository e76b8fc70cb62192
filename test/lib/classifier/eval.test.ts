import { expect, onTestFinished, test } from 'vitest';
import { startModel } from '../../support/model.ts';
import { runCli } from '../../support/product.ts';
import { answer, jsonLines, timeline } from './rig.ts';

const pelagos = { brand: 'Tudor', model: 'Pelagos' };
/** The third label is not what its post says. */
const input = jsonLines(
  timeline(
    { text: 'My Tudor Pelagos 39', kind: 'unique-watch', ...pelagos },
    { text: 'Pelagos again', kind: 'follow-on', ...pelagos, references_post_id: 'p0' },
    { text: 'My Omega Speedmaster', kind: 'follow-on', ...pelagos, references_post_id: 'p0' },
    { text: 'Lunch', kind: 'other' },
  ),
);

test('eval prints accuracy, a confusion table, tokens per post and the misses', async () => {
  const { code, stdout } = await runCli(['eval', '-', '--misses'], { input });
  expect(code).toBe(0);
  for (const line of [
    /^Classifier: catalogue\. Posts: 4\.$/m,
    /^Kind +75\.0% {2}3\/4$/m,
    /^Brand +66\.7% {2}2\/3$/m,
    /^Follow-on linked +50\.0% {2}1\/2$/m,
    /^ {2}and wholly right +66\.7% {2}2\/3$/m,
    /^follow-on +1 +1 +0 +0 +0$/m,
    /^False follow-on +0\.0% {2}0\/1$/m,
    /^Tokens per post: 0 in, 0 out$/m,
    /^p2: My Omega Speedmaster$/m,
  ])
    expect(stdout).toMatch(line);
});

test('eval measures the configured model, with its tokens and its failures', async () => {
  const model = await startModel({
    script: ({ messages }) => (messages[0].text.includes('Lunch') ? 'Tasty!' : answer({ kind: 'event' })),
  });
  onTestFinished(model.stop);
  const { stdout, stderr } = await runCli(['eval', '-', '--json'], {
    input,
    env: { ...model.env, WATCH_CLASSIFIER_ASK_ALL: 'true' },
  });
  const result = JSON.parse(stdout);
  expect(stderr).toContain('Judged 0 of 4 posts.');
  expect(result).toMatchObject({ classifier: 'scripted', kind: { right: 1, of: 4 }, fallbacks: 1 });
  expect(result.tokensPerPost.inputTokens).toBeGreaterThan(500);
});

test.each([
  ['', /holds no posts/],
  ['{"text": "Seiko", "kind": "watch"}', /line 1: "kind" must be one of/],
])('eval refuses %j', async (input, message) => {
  const { code, stderr } = await runCli(['eval', '-'], { input });
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});
