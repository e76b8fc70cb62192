import { APIError } from '@letta-ai/letta-client';
import { ZodError, z } from 'zod';
import { UserError } from '../../../lib/base/errors.ts';
import { AnswerTooLarge } from '../../../lib/base/limited-fetch.ts';
import { misconfigured, unavailable } from '../../../lib/models/model.ts';
import { bodyMatches, detailOf, statusOf } from '../../../lib/models/provider.ts';

/** For `.catch`: the given statuses become `undefined`, and anything else is thrown on. */
export function ignoreStatus(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!statuses.includes(statusOf(error) ?? 0)) throw error;
  };
}

/** Letta Cloud retires routes one at a time, and then answers them with a 400. A proxy may pass only some. */
export function isMissingRoute(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  return [404, 405, 410, 501].includes(status) || (status === 400 && bodyMatches(error, /deprecated/i));
}

/** For `.catch`, on a route that a turn can do without. */
export function ignoreMissingRoute(error: unknown): undefined {
  if (!isMissingRoute(error)) throw error;
}

/** What to do about the `reasons` of Cloud's refusals that waiting does not mend. */
const CURES: Record<string, string> = {
  'agents-limit-exceeded': 'Delete an agent that you do not use, or change the plan.',
  'model-unknown': 'Check LETTA_MODEL.',
  'byok-not-available-on-free-tier': "Name one of Letta's own models in LETTA_MODEL, or change the plan.",
  'not-enough-credits': 'Add credit to the account.',
};

const bodySchema = z
  .object({
    reasons: z.array(z.string()).catch([]),
    detail: z.string().optional().catch(undefined),
    error: z
      .union([z.string(), z.object({ detail: z.string() }).transform(({ detail }) => detail)])
      .optional()
      .catch(undefined),
  })
  .catch({ reasons: [] });

/** Says whether Letta or the provider behind it failed, and what to do. */
export function explainLettaFailure(cause: unknown, url: string): UserError {
  if (cause instanceof UserError) return cause;
  const letta = `Letta at ${new URL(url).host}`;
  const status = statusOf(cause);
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
  const errorBody = cause instanceof APIError ? cause.error : undefined;
  const { reasons, ...body } = bodySchema.parse(errorBody);
  const detail = detailOf(body.detail ?? body.error ?? cause);
  if (status === 402 || status === 429 || reasons.length > 0) {
    const cure = reasons.map((reason) => CURES[reason]).find(Boolean);
    const why = reasons.length > 0 ? `${detail} (${detailOf(reasons.join(', '))})` : detail;
    if (cure || status === 402)
      return misconfigured(`${letta} refused: ${why}. ${cure ?? 'Check the plan and its credit.'}`);
    return unavailable(`${letta} is limiting requests: ${why}`);
  }
  if (bodyMatches(cause, /Handle \S+ not found/)) {
    return misconfigured(`${letta} has no such model. Check LETTA_MODEL: ${detail}`);
  }
  // A 404 with a detail of its own is for a missing agent or conversation.
  const isMissingRecord = status === 404 && Boolean(errorBody) && body.detail !== 'Not Found';
  if (isMissingRoute(cause) && !isMissingRecord) {
    return misconfigured(
      `${letta} lacks a route that is needed: ${detail}. Check that LETTA_BASE_URL has no path such as /v1. An App Server's starts with ws://.`,
    );
  }
  if (cause instanceof AnswerTooLarge) {
    return unavailable(`${letta} ${cause.message}. Check LETTA_BASE_URL and the model.`);
  }
  if (cause instanceof ZodError || cause instanceof SyntaxError) {
    return unavailable(`${new URL(url).host} does not answer like Letta. Check LETTA_BASE_URL.`);
  }
  const answered = cause instanceof APIError && (status !== undefined || cause.error !== undefined);
  const message = `${letta} ${answered ? 'failed' : 'did not answer'}: ${detail}`;
  return unavailable(message, { cause });
}
