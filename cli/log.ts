import { unescape as decodeUrlText } from 'node:querystring';
import { format, stripVTControlCharacters } from 'node:util';
import { type Logger, pino } from 'pino';
import { UserError } from '../lib/base/errors.ts';
import type { Settings } from '../lib/config/settings.ts';

/** Shorter values are placeholders such as `none`, and hiding them would garble ordinary words. */
const SHORTEST_SECRET = 8;

/** Logs to standard error, as JSON lines or as text. No secret from the settings reaches a line. */
export function createLogger(settings: Settings): Logger {
  const form = settings.log.format ?? (process.stderr.isTTY ? 'text' : 'json');
  const secrets = secretsIn(settings).map((secret) => JSON.stringify(secret).slice(1, -1));
  const write = (json: string): void => {
    const line = secrets.reduce((text, secret) => text.replaceAll(secret, '[hidden]'), json);
    process.stderr.write(form === 'json' ? line : asText(line));
  };
  return pino(
    {
      level: settings.log.level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError, error: describeError },
    },
    { write },
  );
}

function secretsIn({ gateway, letta, openai, anthropic, agents, redisUrl }: Settings): string[] {
  const redisPassword = redisUrl && new URL(redisUrl).password;
  return [
    ...[gateway, letta, openai, anthropic].map((service) => service?.apiKey),
    ...agents.map(({ bluesky }) => bluesky.login?.password),
    redisPassword,
    redisPassword && decodeUrlText(redisPassword),
  ].filter((secret): secret is string => secret !== undefined && secret.length >= SHORTEST_SECRET);
}

/** SDK errors carry their request, with its headers and tokens, so only these fields are kept. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const { message, stack } = pino.stdSerializers.err(error);
  return { type: error.name, message, stack: error instanceof UserError ? undefined : stack };
}

function asText(json: string): string {
  const { time, level, msg = '', ...fields } = JSON.parse(json);
  const details = Object.entries(fields).map(([name, value]) => {
    const brief = name === 'err' && level !== 'error' ? ((value as Error).message ?? value) : value;
    return ` ${name}=${JSON.stringify(brief)}`;
  });
  // A message may quote a stranger's post, which must not steer the terminal.
  const text = `${msg}${details.join('')}`.replace(/\p{Cc}/gu, ' ');
  return `${new Date(time).toTimeString().slice(0, 8)} ${level.padEnd(5)} ${text}\n`;
}

/** Libraries write to the console. This makes their lines logs, off standard output and without secrets. */
export function logConsole(logger: Logger): void {
  const levels = { log: 'debug', info: 'debug', debug: 'debug', warn: 'warn', error: 'error' } as const;
  for (const [method, level] of Object.entries(levels)) {
    const write = (...parts: unknown[]): void => {
      const err = parts.find((part) => part instanceof Error);
      const words = parts.map((part) => (part instanceof Error ? part.message : part));
      logger[level]({ err }, stripVTControlCharacters(format(...words)).trim());
    };
    Object.assign(console, { [method]: write });
  }
}
