import { z } from 'zod';
import { UserError } from '../base/errors.ts';
import { suggest } from '../base/suggest.ts';
import type { Environment } from './environment.ts';
import { ALIASES, lettabotWarning } from './lettabot-variables.ts';
import * as value from './values.ts';

/** What can be made to wait for a person's approval. */
export const GUARDS = [
  'remove',
  'reclassify-all',
  'bulk-change',
  'rule-change',
  'bluesky-post',
  'product-url',
] as const;
export type Guard = (typeof GUARDS)[number];

export const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

const variablesSchema = z
  .object({
    HASHTAG_TO_WATCH: value.hashtags,
    HANDLES_TO_WATCH: value.listOf(value.handle),
    POLLING_FREQ_SECONDS: value.timerSeconds,
    SEARCH_BATCH_SIZE: value.wholeNumber(1, 100),
    POSTS_PER_BEAT: value.wholeNumber(1),

    TIME_ZONE: value.timeZone,
    SITE_TITLE: value.text,
    SITE_URL: value.httpUrl,
    SOURCE_URL: value.httpUrl,
    PORT: value.port,
    GALLERY_HOST: value.text,
    API_PORT: value.port,
    API_HOST: value.text,
    GATEWAY_URL: value.httpUrl,
    LETTABOT_API_KEY: value.text.pipe(z.string().regex(/^[!-~]+$/, 'must be ASCII with no spaces')),
    RATE_LIMIT_PER_MINUTE: value.wholeNumber(0),
    TRUSTED_PROXIES: value.wholeNumber(0, 10),
    TOOL_CALL_DELTAS: value.flag,

    DATA_DIR: value.text,
    REDIS_URL: value.redisUrl,
    LETTABOT_CONFIG: value.text,
    LETTABOT_CONFIG_YAML: value.text,
    LOG_LEVEL: value.oneOf(LOG_LEVELS),
    LOG_FORMAT: value.oneOf(['text', 'json']),

    BLUESKY_IDENT: value.identifier,
    BLUESKY_PASS: value.text,
    BLUESKY_SERVICE_URL: value.httpUrl,
    BLUESKY_APPVIEW_URL: value.httpUrl,
    WEEKLY_ROUND_UP: value.flag,
    BLUESKY_JETSTREAM_URL: value.jetstreamUrls,
    OPERATOR_DIDS: value.listOf(value.did),
    AUTHOR_CORRECTIONS: value.oneOf(['apply', 'suggest', 'off']),

    LETTA_BASE_URL: value.lettaUrl,
    LETTA_API_KEY: value.text,
    LETTA_MODEL: value.text,
    LETTA_AGENT_ID: value.text,
    OPENAI_BASE_URL: value.httpUrl,
    OPENAI_API_KEY: value.text,
    ANTHROPIC_BASE_URL: value.httpUrl,
    ANTHROPIC_API_KEY: value.text,
    AGENT_MODEL: value.text,
    DAILY_MODEL_CALLS: value.wholeNumber(0),

    WATCH_CLASSIFIER_MODEL: value.text,
    WATCH_CLASSIFIER_ASK_ALL: value.flag,
    WATCH_CLASSIFIER_PICTURE: value.flag,
    WATCH_CATALOGUE_FILE: value.text,

    PRICE_REFRESH_FREQ_SECONDS: value.wholeNumber(1),
    PRICE_ALLOWED_HOSTS: value.listOf(value.host),
    EBAY_CLIENT_ID: value.text,
    EBAY_CLIENT_SECRET: value.text,
    EBAY_ENV: value.text,
    EBAY_API_URL: value.httpUrl,

    TURN_MAX_STEPS: value.wholeNumber(1),
    TURN_TIMEOUT_SECONDS: value.timerSeconds,
    RUN_TTL_SECONDS: value.wholeNumber(1),
    APPROVAL_REQUIRED: value.listOf(value.oneOf([...GUARDS, 'none'])),
    APPROVAL_TTL_SECONDS: value.wholeNumber(1),
  })
  .partial();

export type Variables = z.infer<typeof variablesSchema>;
export const VARIABLE_NAMES: string[] = Object.keys(variablesSchema.shape);

/** Values of these are never repeated in a message. URLs may hold a password. */
const SECRET = /_(KEY|PASS|SECRET|URL|YAML)$/;

export function readVariables(environment: Environment, warnings: string[]): Variables {
  const known = [...VARIABLE_NAMES, ...Object.values(ALIASES)];
  for (const name of [...environment.names()].filter((each) => !known.includes(each))) {
    const meant = suggest(name, known);
    const warning = meant
      ? `is not a setting. Did you mean ${meant}?`
      : environment.get(name) && lettabotWarning(name);
    if (warning) warnings.push(`${environment.describe(name)} ${warning}`);
  }
  for (const [name, alias] of Object.entries(ALIASES)) {
    const [ours, theirs] = [environment.get(name), environment.get(alias)];
    if (ours && theirs && ours !== theirs)
      warnings.push(`${environment.describe(alias)} is ignored, as ${name} is set.`);
  }

  const source = (name: string): string => (environment.get(name) ? name : (ALIASES[name] ?? name));
  const given = Object.fromEntries(VARIABLE_NAMES.map((name) => [name, environment.get(source(name))]));
  const result = variablesSchema.safeParse(given);
  if (result.success) return result.data;
  const complaints = result.error.issues.map(({ path, message }) => {
    const name = String(path[0]);
    return `${environment.describe(source(name))} ${message}${SECRET.test(name) ? '' : `; it is "${given[name]}"`}.`;
  });
  throw new UserError([...new Set(complaints)].join('\n'));
}
