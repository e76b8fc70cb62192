import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { styled } from '../../cli/chat/terminal-text.ts';
import { sharedGateway } from '../support/gateway.ts';
import { freePort } from '../support/ports.ts';
import { spawnCli } from '../support/product.ts';

const product = sharedGateway();
const chat = (args, options) => product.cli(['chat', ...args], options);

test('one message, quoted or not, prints its reply and nothing else', async () => {
  const { code, stdout, stderr } = await chat(['mark', '3mkv…', 'as', 'event']);
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/\/post\/3mkv.*\n$/s);
  expect(await product.audit()).toHaveLength(1);
});

test('lines of standard input are one conversation, so approve settles the line before', async () => {
  const { code, stdout } = await chat(['--json'], { input: 'remove 3mkz\r\n\napprove\nexit\nstats\n' });
  const replies = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect([code, replies.map(({ status }) => status)]).toEqual([0, ['requires_approval', 'completed']]);
  expect(await product.statusOf(replies[0].run_id)).toBe('completed');
});

test('a reply cannot steer the terminal', async () => {
  product.model.script = () => 'Look\u001b[2J\u009b\r here\n\nand here';
  expect((await chat(['What does it say?'])).stdout).toBe('Look[2J here\n\nand here\n');
});

test('a terminal gets words and addresses in place of Markdown', () => {
  const line = '[![a \\[dial\\]](http://x/a.jpg)](http://x/p)**[3mkv\\_1](http://x/p)** is `event` \\*now\\*';
  expect(stripVTControlCharacters(styled(line))).toBe('3mkv_1 <http://x/p> is event *now*');
  const item = '2. **Sinn** 556 &#27;[2J';
  expect(stripVTControlCharacters(styled(item))).toBe('2. Sinn 556 \uFFFD[2J');
});

test('Ctrl-C cancels the turn', async () => {
  product.model.fault = 'slow';
  const running = spawnCli(['chat', 'Think for ever'], { env: product.env, cwd: product.cwd });
  await expect.poll(() => product.model.requests).toHaveLength(1);
  running.child.kill('SIGINT');
  expect(await running.exited).toBe(130);
  expect((await product.turns())[0].status).toBe('cancelled');
});

test.each([
  ['an unknown agent', ['--agent', 'nobody', 'stats'], async () => ({}), 1, 'lettabot, concierge'],
  [
    'a wrong key',
    ['stats'],
    async () => ({ LETTABOT_API_KEY: 'another-key-0123456789' }),
    1,
    'refused the API key',
  ],
  ['no key', ['stats'], async () => ({ LETTABOT_API_KEY: undefined }), 1, 'lettabot-api.json'],
  ['no gateway', ['stats'], async () => ({ API_PORT: `${await freePort()}` }), 1, 'npm start'],
  ['an empty message', [''], async () => ({}), 2, 'empty'],
])('%s is named on standard error', async (_name, args, env, code, words) => {
  expect(await chat(args, { env: await env() })).toMatchObject({
    code,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
});
