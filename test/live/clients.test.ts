import { join } from 'node:path';
import { expect, test } from 'vitest';
import { calling, sharedGateway } from '../support/gateway.ts';
import { API_KEY } from '../support/product.ts';
import { orSkip, pythonWith, run } from './support/cache.ts';

const INSTALL_AND_RUN_MS = 600_000;

const product = sharedGateway();
// No proxy or key of the developer's own gets in.
const env = { PATH: process.env.PATH };

test('the Python SDK works plain, streamed and through its helpers, with strict validation', {
  timeout: INSTALL_AND_RUN_MS,
}, async ({ skip }) => {
  const python = await pythonWith('openai-3.75.0', ['openai==3.75.0']).catch(orSkip(skip));
  product.model.script = calling([{ name: 'getStats' }], 'There are many.');
  const script = join(import.meta.dirname, 'support/openai_client.py');
  const seen = JSON.parse((await run(python, [script, `${product.gatewayUrl}/v1`, API_KEY], { env })).stdout);

  expect(seen).toEqual({
    models: ['lettabot', 'concierge'],
    plain: { reply: expect.stringContaining('/post/3mkv'), run: expect.stringMatching(/^run-/) },
    streamed: 'There are many.',
    helper: {
      pieces: 'There are many.',
      reply: 'There are many.',
      tools: ['getStats'],
      tokens: expect.any(Number),
    },
    asynchronous: 'There are many.',
    refusals: [
      ['AuthenticationError', 'invalid_api_key'],
      ['NotFoundError', 'model_not_found'],
    ],
  });
  expect(await product.turns()).toHaveLength(4);
  expect(await product.audit()).toHaveLength(1);
});

test('curl works plain and streamed, with either header and no content type', async () => {
  async function curl(header, body) {
    const args = [
      '-qsSN',
      `${product.gatewayUrl}/v1/chat/completions`,
      '-H',
      header,
      '-d',
      JSON.stringify(body),
    ];
    return (await run('curl', args, { env })).stdout;
  }
  const messages = [{ role: 'user', content: 'mark 3mkz… as family' }];
  const plain = JSON.parse(await curl(`Authorization: Bearer ${API_KEY}`, { messages }));
  expect(plain.choices[0].message.content).toContain('/post/3mkz');

  const streamed = await curl(`X-Api-Key: ${API_KEY}`, {
    messages: [{ role: 'user', content: 'undo' }],
    stream: true,
  });
  expect(streamed).toMatch(/^data: .*"role":"assistant".*3mkz.*"finish_reason":"stop".*data: \[DONE\]\n\n$/s);
});
