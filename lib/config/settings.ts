import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { DAY_SECONDS } from '../base/durations.ts';
import { UserError } from '../base/errors.ts';
import { type Agents, agentSettings, type HeartbeatSettings, heartbeatSettings } from './agents.ts';
import type { BlueskySettings } from './bluesky.ts';
import { Environment } from './environment.ts';
import { type LettabotFile, lettabotFileSchema } from './lettabot-file.ts';
import { decodeInlineYaml } from './lettabot-variables.ts';
import type { EbaySettings } from './site.ts';
import { readTextFile } from './text-file.ts';
import { GUARDS, type Guard, readVariables, type Variables } from './variables.ts';
import { readYaml } from './yaml-file.ts';

const SAMPLE_HASHTAG = 'WristCheck';

interface Endpoint {
  /** Undefined means the provider's own. */
  baseUrl?: string;
  apiKey?: string;
}

/** Every setting, checked, with defaults filled in and paths made absolute. See docs/settings.md. */
export interface Settings {
  /** No hashtag is set, so the sample runs. */
  sample: boolean;
  /** Stands before every Redis key. */
  namespace: string;
  /** Without the `#`, in the user's letter case. Chat can add and remove some: ask `collection.hashtags`. */
  hashtags: [string, ...string[]];
  /** Lower case, without `@`. Empty means everyone. */
  handles: string[];
  /** Where "yesterday" and "in March" begin and end. */
  timeZone: string;
  ingest: { batchSize: number | undefined; postsPerBeat: number };
  heartbeat: HeartbeatSettings;

  gallery: { title?: string; url?: string; sourceUrl?: string; port: number; host?: string };
  /** Get the key from api-key.ts: `apiKey` is only the one that the user set. */
  gateway: { host: string; port: number; url: string; apiKey?: string; toolCallDeltas: boolean };
  /** For the gallery and the gateway. A limit of 0 is no limit; `trustedProxies` counts hops. */
  http: { rateLimitPerMinute: number; trustedProxies: number };

  /** The account and network that ingest uses. */
  bluesky: BlueskySettings;
  operatorDids: string[];
  authorCorrections: 'apply' | 'suggest' | 'off';
  /** The bot drafts a post about each week that has ended. */
  weeklyRoundUp: boolean;

  agents: Agents;
  letta?: Endpoint & { model?: string };
  openai?: Endpoint;
  anthropic?: Endpoint;
  agentModel?: string;
  /** `model` is as typed: an id, `sonnet`, `haiku`, `catalogue` or `off`. */
  classifier: { model?: string; askAll: boolean; showPicture: boolean; catalogueFile?: string };
  dailyModelCalls: number;
  turn: { maxSteps: number; timeoutSeconds: number };
  runs: { ttlSeconds: number };
  approvals: { required: Guard[]; ttlSeconds: number };

  prices: { refreshSeconds: number; allowedHosts: string[] };
  /** Undefined without both keys. */
  ebay?: EbaySettings;

  dataDir: string;
  /** It need not exist. Undefined when LETTABOT_CONFIG_YAML stands in for it. */
  configFile?: string;
  /** Undefined means the private Redis. */
  redisUrl?: string;
  /** With no format, a terminal gets text and anything else JSON. */
  log: { level: NonNullable<Variables['LOG_LEVEL']>; format?: Variables['LOG_FORMAT'] };
  /** Keys that were mistyped or are not supported. */
  warnings: string[];
}

/** Reads the environment, then `.env` and `lettabot.yaml` in `directory`. Throws a `UserError` for a bad value. */
export function loadSettings(env: NodeJS.ProcessEnv = process.env, directory = process.cwd()): Settings {
  const warnings: string[] = [];
  const environment = new Environment(env, directory, warnings);
  const variables = readVariables(environment, warnings);
  const configFile = findConfigFile(directory, variables.LETTABOT_CONFIG);
  const inlineYaml = variables.LETTABOT_CONFIG_YAML && decodeInlineYaml(variables.LETTABOT_CONFIG_YAML);
  const yaml = inlineYaml ?? readTextFile(configFile);
  if (yaml === undefined && variables.LETTABOT_CONFIG) {
    throw new UserError(
      `LETTABOT_CONFIG names ${configFile}, which does not exist. Correct the path, or unset it.`,
    );
  }
  const file = readYaml(
    yaml ?? '',
    inlineYaml ? 'LETTABOT_CONFIG_YAML' : basename(configFile),
    lettabotFileSchema,
    environment,
    warnings,
  );

  const hashtags = variables.HASHTAG_TO_WATCH ?? file.collection?.hashtags ?? file.collection?.hashtag;
  const agents = agentSettings(variables, file);
  const { WATCH_CATALOGUE_FILE: catalogueFile, WATCH_CLASSIFIER_MODEL: classifierModel } = variables;
  if (variables.BLUESKY_IDENT && !agents.some(({ bluesky }) => bluesky.login)) {
    warnings.push('BLUESKY_IDENT is set without BLUESKY_PASS, so the bot does not sign in.');
  }
  const heartbeat = heartbeatSettings(variables, file);
  if (hashtags && !heartbeat.enabled) {
    warnings.push(
      'The heartbeat is off, so the hashtag is never searched. Set features.heartbeat.enabled to true.',
    );
  }
  if (variables.WEEKLY_ROUND_UP && !agents.some(({ bluesky }) => bluesky.login))
    warnings.push('WEEKLY_ROUND_UP is on, but posting needs BLUESKY_IDENT and BLUESKY_PASS.');
  if (variables.SITE_URL && new URL(variables.SITE_URL).pathname !== '/') {
    warnings.push(
      'SITE_URL has a path, but the gallery cannot be served under one: its pages link to the root of their host. Give it a host of its own, such as https://watches.example.com.',
    );
  }
  return {
    sample: !hashtags,
    namespace: hashtags ? '' : 'wristcheck-sample:',
    hashtags: hashtags ?? [SAMPLE_HASHTAG],
    handles: hashtags ? (variables.HANDLES_TO_WATCH ?? file.collection?.handles ?? []) : [],
    timeZone: variables.TIME_ZONE ?? 'UTC',
    ingest: { batchSize: variables.SEARCH_BATCH_SIZE, postsPerBeat: variables.POSTS_PER_BEAT ?? 500 },
    heartbeat,

    gallery: {
      title: variables.SITE_TITLE,
      url: variables.SITE_URL,
      sourceUrl: variables.SOURCE_URL,
      port: variables.PORT ?? 3000,
      host: variables.GALLERY_HOST,
    },
    gateway: gatewaySettings(variables, file),
    http: {
      rateLimitPerMinute: variables.RATE_LIMIT_PER_MINUTE ?? 6000,
      trustedProxies: variables.TRUSTED_PROXIES ?? 0,
    },

    bluesky: (
      agents.find(({ bluesky }) => bluesky.login) ??
      agents.find(({ bluesky }) => bluesky.enabled) ??
      agents[0]
    ).bluesky,
    weeklyRoundUp: Boolean(hashtags && variables.WEEKLY_ROUND_UP),
    operatorDids: variables.OPERATOR_DIDS ?? [],
    authorCorrections: variables.AUTHOR_CORRECTIONS ?? 'apply',

    agents,
    letta: lettaSettings(variables, file),
    openai: endpoint(variables.OPENAI_BASE_URL, variables.OPENAI_API_KEY),
    anthropic: variables.ANTHROPIC_API_KEY
      ? endpoint(variables.ANTHROPIC_BASE_URL, variables.ANTHROPIC_API_KEY)
      : undefined,
    agentModel: variables.AGENT_MODEL,
    classifier: {
      model: classifierModel?.replace(/^(sonnet|haiku|catalogue|off)$/i, (word) => word.toLowerCase()),
      askAll: variables.WATCH_CLASSIFIER_ASK_ALL ?? false,
      showPicture: variables.WATCH_CLASSIFIER_PICTURE ?? false,
      catalogueFile: catalogueFile && resolve(directory, catalogueFile),
    },
    // Enough for 288 full beats, 500 posts and 300 questions.
    dailyModelCalls: variables.DAILY_MODEL_CALLS ?? 2000,
    turn: { maxSteps: variables.TURN_MAX_STEPS ?? 12, timeoutSeconds: variables.TURN_TIMEOUT_SECONDS ?? 300 },
    runs: { ttlSeconds: variables.RUN_TTL_SECONDS ?? 7 * DAY_SECONDS },
    approvals: {
      required: GUARDS.filter((guard) => variables.APPROVAL_REQUIRED?.includes(guard) ?? true),
      ttlSeconds: variables.APPROVAL_TTL_SECONDS ?? DAY_SECONDS,
    },

    prices: {
      refreshSeconds: variables.PRICE_REFRESH_FREQ_SECONDS ?? 21_600,
      allowedHosts: variables.PRICE_ALLOWED_HOSTS ?? [],
    },
    ebay: ebaySettings(variables, warnings),

    dataDir: resolve(directory, variables.DATA_DIR ?? 'data'),
    configFile: inlineYaml ? undefined : configFile,
    redisUrl: variables.REDIS_URL,
    log: { level: variables.LOG_LEVEL ?? file.server?.logLevel ?? 'info', format: variables.LOG_FORMAT },
    warnings,
  };
}

/** The URL at which this machine reaches a server of its own that listens on `host`. */
export function localUrl(host: string | undefined, port: number): string {
  if (host === undefined) return `http://localhost:${port}`;
  const address = { '0.0.0.0': '127.0.0.1', '::': '::1' }[host] ?? host;
  return `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
}

function findConfigFile(directory: string, named: string | undefined): string {
  if (named) return resolve(directory, named);
  const [usual, other] = [resolve(directory, 'lettabot.yaml'), resolve(directory, 'lettabot.yml')];
  return !existsSync(usual) && existsSync(other) ? other : usual;
}

function gatewaySettings(variables: Variables, file: LettabotFile): Settings['gateway'] {
  const api = file.server?.api ?? file.api;
  const host = variables.API_HOST ?? api?.host ?? '127.0.0.1';
  const port = variables.API_PORT ?? api?.port ?? 8080;
  return {
    host,
    port,
    url: variables.GATEWAY_URL ?? localUrl(host, port),
    apiKey: variables.LETTABOT_API_KEY,
    toolCallDeltas: variables.TOOL_CALL_DELTAS ?? true,
  };
}

function lettaSettings(variables: Variables, { server }: LettabotFile): Settings['letta'] {
  const selfHosted = server?.mode === 'docker' || server?.mode === 'selfhosted';
  const letta = endpoint(
    variables.LETTA_BASE_URL ?? server?.baseUrl ?? (selfHosted ? 'http://localhost:8283' : undefined),
    variables.LETTA_API_KEY ?? server?.apiKey,
  );
  return letta && { ...letta, model: variables.LETTA_MODEL };
}

/** As in rpj/watches, any `EBAY_ENV` but `production` is the sandbox. */
function ebaySettings(variables: Variables, warnings: string[]): EbaySettings | undefined {
  const {
    EBAY_CLIENT_ID: clientId,
    EBAY_CLIENT_SECRET: clientSecret,
    EBAY_ENV: named = 'sandbox',
  } = variables;
  if (!clientId !== !clientSecret)
    warnings.push('Only one of EBAY_CLIENT_ID and EBAY_CLIENT_SECRET is set, so no listings are shown.');
  if (!clientId || !clientSecret) return undefined;
  const env = named === 'production' ? named : 'sandbox';
  if (env !== named) warnings.push(`EBAY_ENV is "${named}", not production, so eBay's sandbox is used.`);
  const ownUrl = env === 'production' ? 'https://api.ebay.com' : 'https://api.sandbox.ebay.com';
  return { env, apiUrl: variables.EBAY_API_URL ?? ownUrl, clientId, clientSecret };
}

function endpoint(baseUrl: string | undefined, apiKey: string | undefined): Endpoint | undefined {
  return baseUrl || apiKey ? { baseUrl, apiKey } : undefined;
}
