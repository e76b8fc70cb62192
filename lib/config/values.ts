import { isIPv6 } from 'node:net';
import { z } from 'zod';
import { findTag } from '../base/hashtags.ts';

// The kinds of value that settings take, from the environment or from YAML.
// Each message completes the sentence "NAME …" and says what to write.

/** A whole value that stands for a variable's. */
export const REFERENCE = /^\$\{(\w+)\}$/;

export const text = z
  .union([z.string(), z.number().transform(String)], 'must be text')
  .pipe(z.string().trim().min(1, 'must not be empty'))
  .refine((written) => !REFERENCE.test(written), { error: 'names a variable that is not set', abort: true });

export const flag = z.union([z.boolean(), text.pipe(z.stringbool())], 'must be true or false');

export function wholeNumber(min: number, max?: number): z.ZodType<number> {
  const error = `must be a whole number${max === undefined ? `, ${min} or more` : ` from ${min} to ${max}`}`;
  return text
    .pipe(z.string().regex(/^\d+$/, error))
    .transform(Number)
    .refine((number) => number >= min && number <= (max ?? Number.MAX_SAFE_INTEGER), error);
}

export const port = wholeNumber(1, 65_535);

/** Node's timers overflow after 24 days. */
export const timerSeconds = wholeNumber(1, 2_000_000);

export const timeZone = text.refine((zone) => {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: zone }));
  } catch {
    return false;
  }
}, 'must be a time zone such as Europe/Lisbon');

export function oneOf<const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> {
  return text
    .transform((choice) => choice.toLowerCase())
    .pipe(z.enum(choices, `must be one of ${choices.join(', ')}`));
}

/** A YAML sequence, or one text with commas or spaces between the items. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  const split = (value: unknown): unknown =>
    typeof value === 'string' ? value.split(/[\s,;]+/).filter(Boolean) : value;
  return z.preprocess(split, z.array(item, 'must be a list')).transform((items) => [...new Set(items)]);
}

function url(protocol: RegExp, example: string): z.ZodType<string> {
  return text
    .pipe(z.url({ protocol, hostname: /./, error: `must be a URL such as ${example}` }))
    .transform((address) => address.replace(/(?<!\/)\/+$/, ''));
}

export const httpUrl = url(/^https?$/, 'https://example.com');
/** A name or an address, with a port or without, as `URL` writes it. */
export const host = text
  .transform((name) => (name.includes('://') ? name : `http://${isIPv6(name) ? `[${name}]` : name}`))
  .transform((address) => URL.parse(address)?.host ?? '')
  .pipe(z.string().regex(/^[\w.:[\]-]+$/, 'takes hosts such as shop.internal or 192.168.1.5:8080'));
/** `ws://` is Letta's App Server. */
export const lettaUrl = url(/^(http|ws)s?$/, 'ws://localhost:4500 or https://example.com');
export const redisUrl = z
  .unknown()
  .refine((address) => hasEncodedPassword(String(address)), {
    error: 'has % / # or ? in its password: percent-encode them as %25 %2F %23 and %3F',
    abort: true,
  })
  .pipe(url(/^rediss?$/, 'redis://localhost:6379'));

/** Otherwise a part of the password is read as the host, and shown in messages. */
function hasEncodedPassword(address: string): boolean {
  // ioredis also takes a password in the query.
  if (/[?&]password=/.test(address)) return true;
  const login = address.slice(address.indexOf('//') + 2, Math.max(0, address.lastIndexOf('@')));
  try {
    decodeURIComponent(login);
  } catch {
    return false;
  }
  return !/[/#?]/.test(login);
}

export const jetstreamUrls = z.preprocess(
  (value) => (value === false || /^\s*off\s*$/i.test(String(value)) ? [] : value),
  listOf(url(/^wss?$/, 'wss://jetstream2.us-east.bsky.network/subscribe, or off')),
);

const LONGEST_HASHTAG = 64;
/** Each costs a search at every beat. */
export const MAX_HASHTAGS = 20;

export const hashtag = text
  .transform((tag) => tag.replace(/^[#＃]/, ''))
  .pipe(
    z
      .string()
      .regex(
        /^[^\s#＃,]+$/,
        'takes hashtags with no spaces and with commas between them, such as #WristCheck, #WatchSky',
      )
      .max(LONGEST_HASHTAG, `takes hashtags of up to ${LONGEST_HASHTAG} characters`)
      .regex(/\P{P}$/u, 'must not end in punctuation, which Bluesky leaves out of a hashtag'),
  );

/** A YAML sequence, or one text. A space parts two only before a `#`, since "Wrist Check" is more likely a slip. */
export const hashtags = z
  .preprocess(
    (tags) =>
      [tags]
        .flat()
        .flatMap((each) =>
          typeof each === 'string'
            ? each.split(/[,;，]|(?<=\s)(?=[#＃])/).filter((tag) => tag.trim())
            : [each],
        ),
    z
      .array(hashtag)
      .min(1, 'must name a hashtag')
      .max(MAX_HASHTAGS, `takes at most ${MAX_HASHTAGS} hashtags`),
  )
  .transform((tags) => [...new Set(tags.map((tag) => findTag(tag, tags) ?? tag))] as [string, ...string[]]);

/** A handle, a DID or an e-mail address. A handle copied from Bluesky's app comes with invisible marks. */
export const identifier = text.transform((name) => name.replace(/\p{Cf}/gu, '').replace(/^@/, ''));

export const handle = identifier
  .transform((name) => name.toLowerCase())
  .pipe(z.string().regex(/^[a-z0-9-]+(\.[a-z0-9-]+)+$/, 'takes full handles such as ann.bsky.social'));

export const did = text.pipe(
  z.string().regex(/^did:[a-z]+:[\w.:%-]+$/, 'takes DIDs such as did:plc:abc123, not handles'),
);
