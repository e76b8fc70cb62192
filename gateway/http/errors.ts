import type { ErrorRequestHandler } from 'express';
import { z } from 'zod';
import { Forbidden, RunConflict, UnknownAgent, UnknownRun } from '../../agent/errors.ts';
import { QueueFull } from '../../agent/runs/store.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { redisFaultOf } from '../../lib/base/redis-health.ts';
import type { GatewayDeps } from '../deps.ts';
import { ApiError, redisError } from './api-error.ts';
import { writeEvent } from './event-stream.ts';

const openAiError = z
  .object({
    error: z.object({
      message: z.string(),
      type: z.string(),
      param: z.string().nullable(),
      code: z.string(),
    }),
  })
  .meta({ id: 'Error' });

const lettaBotError = z
  .object({ type: z.literal('error'), success: z.literal(false), error: z.string() })
  .meta({ id: 'LettaBotError' });

/** What Express and its body parser throw at a malformed request. */
const malformedRequest = z.object({
  status: z.int().min(400).max(499),
  type: z.string().optional(),
  limit: z.int().optional(),
});

const isLettaBotRoute = (path: string): boolean => path.startsWith('/api/v1/chat');

export function errorSchema(path: string): z.ZodType {
  return isLettaBotRoute(path) ? lettaBotError : openAiError;
}

/** What a client is told of a failure. One that nobody foresaw is logged, and not described. */
export function explain(error: unknown, { agent, logger }: GatewayDeps): ApiError {
  const known = asApiError(error);
  if (known) return known;
  const fault = redisFaultOf(error) ?? agent.redisHealth.fault;
  if (fault) return redisError(fault);
  logger.error({ err: error }, 'A gateway request failed');
  return new ApiError(
    500,
    'internal_error',
    "Wristcheck failed unexpectedly. The server's log has the cause.",
  );
}

/** Every failure leaves here: with a status before the headers, as a last event after them. */
export function errorHandler(deps: GatewayDeps): ErrorRequestHandler {
  return (error, request, response, _next) => {
    const apiError = explain(error, deps);
    const body = errorBody(request.path, apiError);
    if (response.headersSent) {
      writeEvent(response, body);
      response.end();
      return;
    }
    const { retryAfterSeconds } = apiError.details;
    if (retryAfterSeconds) response.set('Retry-After', String(retryAfterSeconds));
    else response.set('X-Should-Retry', 'false');
    if (apiError.status === 401) response.set('WWW-Authenticate', 'Bearer');
    response.status(apiError.status).json(body);
  };
}

function asApiError(error: unknown): ApiError | null {
  if (error instanceof ApiError) return error;
  if (error instanceof UnknownAgent)
    return new ApiError(404, 'model_not_found', error.message, { param: 'model' });
  if (error instanceof Forbidden) return new ApiError(403, 'forbidden', error.message);
  if (error instanceof UnknownRun) return new ApiError(404, 'run_not_found', error.message);
  if (error instanceof QueueFull)
    return new ApiError(429, 'queue_full', error.message, { retryAfterSeconds: 5 });
  if (error instanceof RunConflict) return new ApiError(409, 'run_conflict', error.message);
  if (error instanceof UserError) return new ApiError(400, 'refused', error.message);
  const { data: malformed } = malformedRequest.safeParse(error);
  if (!malformed) return null;
  if (malformed.type === 'entity.too.large') {
    const message = `The body is over the limit of ${malformed.limit} bytes. A chat needs neither its history nor pictures.`;
    return new ApiError(413, 'body_too_large', message);
  }
  if (malformed.type === 'entity.parse.failed') {
    return new ApiError(
      400,
      'invalid_json',
      'The body is not valid JSON. Send an object as application/json.',
    );
  }
  return new ApiError(malformed.status, 'invalid_request', `The request is malformed: ${messageOf(error)}.`);
}

function errorBody(
  path: string,
  { status, code, message, details }: ApiError,
): z.infer<typeof openAiError | typeof lettaBotError> {
  if (isLettaBotRoute(path)) return { type: 'error', success: false, error: message };
  return { error: { message, type: errorType(status), param: details.param ?? null, code } };
}

function errorType(status: number): string {
  if (status === 429) return 'rate_limit_error';
  return status >= 500 ? 'server_error' : 'invalid_request_error';
}
