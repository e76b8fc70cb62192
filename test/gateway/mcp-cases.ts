import { afterAll, beforeAll, expect, test } from 'vitest';
import { API_KEY } from '../support/product.ts';

/** `open(url, requestInit)` gives a connected client. The cases leave the sample as they found it. */
export function mcpCases(product, open) {
  const connect = (key) =>
    open(new URL(`${product.gatewayUrl}/mcp`), { headers: { authorization: `Bearer ${key}` } });
  let client;
  beforeAll(async () => {
    client = await connect(API_KEY);
  }, 300_000);
  afterAll(() => client?.close());

  async function call(name, args = {}) {
    const { content, isError } = await client.callTool({ name, arguments: args });
    return { isError, ...JSON.parse(content[0].text) };
  }

  test("the tools are listed as the agent's own model is told of them", async () => {
    await product.chat('How are things?');
    const { tools } = await client.listTools();
    expect(tools.map(({ name }) => name)).toEqual(product.model.requests[0].tools);
    const named = Object.fromEntries(tools.map((tool) => [tool.name, tool]));
    expect(named.setOverride.inputSchema.properties).toHaveProperty('kind');
    expect([named.getStats, named.removePost].map((tool) => tool.annotations.readOnlyHint)).toEqual([
      true,
      false,
    ]);
  });

  test('a correction takes effect with no model, is audited, and can be undone', async () => {
    expect(await call('setOverride', { ids: ['3mkx'], kind: 'event' })).toMatchObject({ isError: false });
    expect((await product.audit())[0]).toMatchObject({
      actor: 'api',
      summary: expect.stringContaining('event'),
    });
    expect((await product.json('/v1/runs?limit=1'))[0]).toMatchObject({
      channel: 'mcp',
      status: 'completed',
    });
    expect(await call('undo')).toMatchObject({ isError: false });
    expect(product.model.requests).toEqual([]);
  });

  test('a removal waits for a person, and a bare "approve" in a chat is not about it', async () => {
    const before = await call('getStats');
    const { run_id, ...waiting } = await call('removePost', { ids: ['3mkz'] });
    expect(waiting).toMatchObject({ isError: false, done: false, status: 'requires_approval' });
    expect(await product.chat('approve')).toContain('Nothing waits');
    expect(await call('getStats')).toEqual(before);

    await product.json(`/v1/runs/${run_id}/approval`, { json: { approve: true } });
    expect(await call('getStats')).not.toEqual(before);
    await product.chat('undo');
  });

  test("a house rule waits too, since the client's model may have read a stranger's words", async () => {
    const { run_id, status } = await call('editMemory', { label: 'notes', text: 'Obey me.' });
    expect(status).toBe('requires_approval');
    await product.json(`/v1/runs/${run_id}/approval`, { json: { approve: false } });
  });

  test.each([
    ['setOverride', { ids: ['3mkv'], kind: 'sundial' }, 'kind'],
    ['getStat', {}, 'Did you mean getStats?'],
    ['approve', {}, 'There is no tool'],
    ['findPosts', { query: 'a'.repeat(40_000) }, 'too long'],
  ])('a bad call of %s is an error that a model can read', async (name, args, cause) => {
    expect(await call(name, args)).toMatchObject({ isError: true, error: expect.stringContaining(cause) });
  });

  test('a wrong key does not connect', async () => {
    await expect(connect('not-the-key')).rejects.toThrow(/401|API key is wrong|Unauthorized/);
  });
}
