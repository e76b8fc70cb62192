import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { describe, expect, test } from 'vitest';
import { sharedGateway } from '../support/gateway.ts';
import { mcpCases } from './mcp-cases.ts';

const product = sharedGateway();

describe.each([
  ['2025-11-25', {}],
  ['2026-07-28', { versionNegotiation: { mode: 'auto' } }],
])('revision %s', (revision, options) => {
  mcpCases(product, async (url, requestInit) => {
    const client = new Client({ name: 'test', version: '1' }, options);
    await client.connect(new StreamableHTTPClientTransport(url, { requestInit }));
    expect(client.getNegotiatedProtocolVersion()).toBe(revision);
    return client;
  });
});

test.each([
  ['https://elsewhere.example', 403],
  ['null', 403],
  ['http://localhost:6274', 200],
])('a page at %s gets %i', async (origin, status) => {
  const response = await product.gateway('/mcp', {
    json: { jsonrpc: '2.0', id: 1, method: 'tools/list' },
    headers: { origin, accept: 'application/json, text/event-stream', 'content-type': 'application/json' },
  });
  expect(response.status).toBe(status);
});

test('there is no stream to GET', async () => {
  expect((await product.gateway('/mcp')).status).toBe(405);
});
