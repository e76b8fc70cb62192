import { z } from 'zod';
import { ApiError } from '../http/api-error.ts';
import { defineRoute } from '../http/route.ts';

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

export const mcp = defineRoute(
  {
    method: 'post',
    path: '/mcp',
    permission: 'read',
    summary: "Use the first agent's tools, over MCP's Streamable HTTP",
    body: z.unknown().describe('A JSON-RPC message.'),
    answer: z.looseObject({ jsonrpc: z.string() }),
  },
  async (call, deps) => {
    const origin = call.request.get('origin');
    const ours = [...LOOPBACK, new URL(deps.settings.gateway.url).hostname];
    if (origin && !(URL.canParse(origin) && ours.includes(new URL(origin).hostname))) {
      const message =
        "MCP takes no requests from another site's pages. Set GATEWAY_URL if this host is yours.";
      throw new ApiError(403, 'foreign_origin', message);
    }
    // The SDK is large, and most processes never need it.
    const { serveMcp } = await import('../mcp.ts');
    await serveMcp(call, deps);
    return undefined;
  },
);
