import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { Caller, Permission } from '../../agent/operators/callers.ts';
import type { GatewayDeps } from '../deps.ts';
import type { Metrics } from '../metrics.ts';
import { ApiError } from './api-error.ts';

/** With what the gateway makes for itself. */
export interface RouteDeps extends GatewayDeps {
  metrics: Metrics;
  routes: Route[];
}

export interface Exchange {
  request: Request;
  response: Response;
  caller: Caller;
}

interface Description<Query = unknown, Body = unknown, Output = unknown> {
  method: 'get' | 'post' | 'put' | 'delete';
  path: string;
  summary: string;
  /** What its caller must have. `open` is not behind the key check. */
  permission: Permission | 'open';
  worksWithoutRedis?: true;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  status?: number;
  /** A string is sent as plain text, anything else as JSON. */
  answer?: z.ZodType<Output>;
  /** The events of its SSE form. */
  events?: z.ZodType;
}

export interface Route extends Description {
  /** Gives the answer, or nothing when it has written the response itself. */
  serve(exchange: Exchange, deps: RouteDeps): Promise<unknown>;
}

interface Input<Query, Body> {
  /** The path's `:id`. */
  id: string;
  query: Query;
  body: Body;
}

/** One description checks a route's input, types its answer and writes its part of the OpenAPI document. */
export function defineRoute<Query, Body, Output = never>(
  description: Description<Query, Body, Output>,
  handle: (
    call: Exchange & Input<Query, Body>,
    deps: RouteDeps,
  ) => Promise<NoInfer<Output> | undefined> | NoInfer<Output>,
): Route {
  return {
    ...description,
    async serve(exchange, deps) {
      const { params, query, body = {} } = exchange.request;
      const input = {
        id: String(params.id ?? ''),
        query: parse(description.query, withoutBlanks(query)),
        body: parse(description.body, body),
      };
      return handle({ ...exchange, ...input }, deps);
    },
  };
}

/** `?agent=&limit=` asks for the defaults. */
function withoutBlanks(query: Request['query']): Request['query'] {
  return Object.fromEntries(Object.entries(query).filter(([, value]) => value !== ''));
}

function parse<Value>(schema: z.ZodType<Value> | undefined, input: unknown): Value {
  if (!schema) return undefined as Value;
  const { success, data, error } = schema.safeParse(input);
  if (success) return data;
  const [issue] = error.issues;
  const param = issue?.path.join('.') || undefined;
  throw new ApiError(400, 'invalid_value', `${param ?? 'body'}: ${issue?.message}`, { param });
}
