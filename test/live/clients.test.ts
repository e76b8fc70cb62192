import { copyFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mcpCases } from '../gateway/mcp-cases.ts';
import { calling, sharedGateway } from '../support/gateway.ts';
import { API_KEY, scratchFolder } from '../support/product.ts';
import { nodeModulesWith, orSkip, pythonWith, run } from './support/cache.ts';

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
    responses: Array(3).fill('There are many.'),
    refusals: [
      ['AuthenticationError', 'invalid_api_key'],
      ['NotFoundError', 'model_not_found'],
    ],
  });
  expect(await product.turns()).toHaveLength(6);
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

describe('with no tools of their own', { timeout: INSTALL_AND_RUN_MS }, () => {
  const pythonClients = () => pythonWith('agents-0.28.0-llm-0.36', ['openai-agents==0.28.0', 'llm==0.36']);
  const many = 'There are many.';

  /** Each script asks plain, streamed and with a command, through Responses and then Chat Completions. */
  async function expectReplies(program, script) {
    product.model.script = calling([{ name: 'getStats' }], many);
    const before = (await product.turns()).length;
    const baseUrl = `${product.gatewayUrl}/v1`;
    const offline = { ...env, OPENAI_BASE_URL: baseUrl, OPENAI_AGENTS_DISABLE_TRACING: '1' };
    const { stdout } = await run(program, [script, baseUrl, API_KEY], { env: offline });
    expect(JSON.parse(stdout)).toEqual(Array(2).fill([many, many, 0]));
    expect(await product.turns()).toHaveLength(before + 6);
  }

  test('the Agents SDK for Python gets its replies', async ({ skip }) => {
    const python = await pythonClients().catch(orSkip(skip));
    await expectReplies(python, join(import.meta.dirname, 'support/agents_client.py'));
  });

  test('the Agents SDK for JavaScript gets its replies', async ({ skip }) => {
    const folder = await nodeModulesWith('agents-js-0.20.0', ['@openai/agents@0.20.0', 'zod@4']).catch(
      orSkip(skip),
    );
    const script = join(folder, 'agents-client.mjs');
    copyFileSync(join(import.meta.dirname, 'support/agents-client.mjs'), script);
    await expectReplies(process.execPath, script);
  });

  test('llm prompts, streams, continues and chats, with one turn for each message', async ({ skip }) => {
    const python = await pythonClients().catch(orSkip(skip));
    product.model.script = calling([{ name: 'getStats' }], many);
    const baseUrl = `${product.gatewayUrl}/v1`;
    const model = {
      model_id: 'wristcheck',
      model_name: 'lettabot',
      api_base: baseUrl,
      api_key_name: 'wristcheck',
    };
    const LLM_USER_PATH = scratchFolder({ 'keys.json': JSON.stringify({ wristcheck: API_KEY }) });
    writeFileSync(join(LLM_USER_PATH, 'extra-openai-models.yaml'), JSON.stringify([model]));
    async function llm(args, input = '') {
      const running = run(python, ['-m', 'llm', ...args, '-m', 'wristcheck'], {
        env: { ...env, LLM_USER_PATH, OPENAI_BASE_URL: baseUrl },
      });
      running.child.stdin.end(input);
      return (await running).stdout;
    }
    const before = (await product.turns()).length;
    expect(await llm(['stats', '--no-stream'])).toContain('watches');
    expect(await llm(['How many are there?'])).toBe(`${many}\n`);
    expect(await llm(['And now?', '--continue'])).toBe(`${many}\n`);
    expect(
      (await llm(['chat'], 'How many?\nAnd now?\nexit\n'))
        .split('\n> ')
        .slice(1, 3)
        .map((each) => each.trim()),
    ).toEqual([many, many]);
    expect(await product.turns()).toHaveLength(before + 5);
  });
});

describe("MCP's 1.x SDK", () => {
  mcpCases(product, async (url, requestInit) => {
    const folder = await nodeModulesWith('mcp-sdk-1.32.3', ['@modelcontextprotocol/sdk@1.32.3']);
    const load = (file) => createRequire(`${folder}/`)(`@modelcontextprotocol/sdk/client/${file}.js`);
    const client = new (load('index').Client)({ name: 'test', version: '1' });
    await client.connect(new (load('streamableHttp').StreamableHTTPClientTransport)(url, { requestInit }));
    return client;
  });
});
