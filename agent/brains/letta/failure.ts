import { APIError } from '@letta-ai/letta-client';
import { ZodError } from 'zod';
import { UserError } from '../../../lib/base/errors.ts';
import { AnswerTooLarge } from '../../../lib/base/limited-fetch.ts';
import { ModelError } from '../../../lib/models/model.ts';
import { bodyMatches, detailOf, statusOf } from '../../../lib/models/provider.ts';

/** For `.catch`: the given statuses become `undefined`, and anything else is thrown on. */
export function ignoreStatus(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!statuses.includes(statusOf(error) ?? 0)) throw error;
  };
}

/** For `.catch`, on a route that a turn can do without. Letta Cloud changes, and a proxy may pass only some. */
export const ignoreMissingRoute = ignoreStatus(404, 405, 501);

/** Says whether Letta or the provider behind it failed, and what to do. */
export function explainLettaFailure(cause: unknown, url: string): UserError {
  if (cause instanceof UserError) return cause;
  const letta = `Letta at ${new URL(url).host}`;
  const status = statusOf(cause);
  const misconfigured = (message: string): ModelError => new ModelError('misconfigured', message);
  const unavailable = (message: string): ModelError => new ModelError('unavailable', message);
  // The provider's detail is left out: it can quote the key.
  if (bodyMatches(cause, /llm_authentication|UNAUTHENTICATED/)) {
    return misconfigured(`The model's provider refused the key of ${letta}. Set it on that server.`);
  }
  if (bodyMatches(cause, /llm_rate_limit|RATE_LIMIT_EXCEEDED/)) {
    return unavailable(`The model's provider is limiting the requests of ${letta}.`);
  }
  if (status === 401 || status === 403) {
    return misconfigured(`${letta} refused LETTA_API_KEY. Set it to the server's password or a valid key.`);
  }
  if (status === 402 || status === 429) {
    return unavailable(`${letta} is limiting requests, or the account is out of credit.`);
  }
  if (bodyMatches(cause, /Handle \S+ not found/)) {
    return misconfigured(`${letta} has no such model. Check LETTA_MODEL: ${reasonIn(cause)}`);
  }
  if (status === 405 || status === 501 || (status === 404 && bodyMatches(cause, /"Not Found"/))) {
    return misconfigured(
      `${letta} lacks a route that is needed. Check that LETTA_BASE_URL has no path such as /v1, and that the server is Letta 0.16.8 or Letta Cloud.`,
    );
  }
  if (cause instanceof AnswerTooLarge) {
    return unavailable(`${letta} ${cause.message}. Check LETTA_BASE_URL and the model.`);
  }
  if (cause instanceof ZodError || cause instanceof SyntaxError) {
    return unavailable(`${new URL(url).host} does not answer like Letta. Check LETTA_BASE_URL.`);
  }
  const answered = cause instanceof APIError && (status !== undefined || cause.error !== undefined);
  const message = `${letta} ${answered ? 'failed' : 'did not answer'}: ${reasonIn(cause)}`;
  return new ModelError('unavailable', message, { cause });
}

function reasonIn(cause: unknown): string {
  const body: { detail?: unknown; error?: { detail?: unknown } } | undefined =
    cause instanceof APIError ? cause.error : undefined;
  const detail = body?.detail ?? body?.error?.detail;
  return detailOf(typeof detail === 'string' ? detail : cause);
}
