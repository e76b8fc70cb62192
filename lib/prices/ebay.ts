import { z } from 'zod';
import { withDeadline } from '../base/deadline.ts';
import { messageOf, UserError } from '../base/errors.ts';
import { limitedFetch, MIB } from '../base/limited-fetch.ts';
import type { EbaySettings } from '../config/site.ts';
import { EBAY_CATEGORY, quoted } from './searches.ts';

// eBay's Browse API.

const TIMEOUT_MS = 8000;
const MAX_ITEMS = 20;
const LONGEST_TITLE = 200;

const fetchAnswer = limitedFetch(MIB);

/** Its message holds none of eBay's words, since a model may read it in the status. */
export class EbayError extends UserError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** eBay will answer no search until an operator acts, or the day ends. */
export class EbayRefusal extends EbayError {}

const tokenSchema = z.object({
  access_token: z.string().regex(/^[!-~]+$/),
  expires_in: z.number().catch(7200),
});

const text = z.string().transform((value) => value.slice(0, LONGEST_TITLE).toWellFormed());
const address = z.url({ protocol: /^https?$/ }).max(2000);

/** Nothing of the seller is kept. */
const itemSchema = z
  .object({
    title: text.catch(''),
    price: z
      .object({ value: z.coerce.number().nonnegative(), currency: z.string().regex(/^[A-Z]{3}$/) })
      .catch({ value: 0, currency: 'USD' }),
    itemWebUrl: address.catch(''),
    condition: text.optional().catch(undefined),
    image: z.object({ imageUrl: address }).optional().catch(undefined),
    adultOnly: z.literal(false).optional(),
  })
  .transform(({ title, price, itemWebUrl, condition, image }) => ({
    title,
    price: price.value,
    currency: price.currency,
    url: itemWebUrl,
    condition,
    imageUrl: image?.imageUrl,
  }));
export type Listing = z.infer<typeof itemSchema>;

const searchSchema = z.object({
  total: z.int().nonnegative().optional().catch(undefined),
  itemSummaries: z.array(z.unknown()).default([]),
});

export async function fetchToken({ apiUrl, env, clientId, clientSecret }: EbaySettings): Promise<{
  token: string;
  seconds: number;
}> {
  const refusal = `eBay refused the keys. Check that EBAY_CLIENT_ID and EBAY_CLIENT_SECRET are a ${env} pair, or change EBAY_ENV.`;
  const { access_token, expires_in } = await call(
    `${apiUrl}/identity/v1/oauth2/token`,
    {
      method: 'POST',
      headers: { Authorization: `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}` },
      body: new URLSearchParams({
        grant_type: 'client_credentials',
        scope: 'https://api.ebay.com/oauth/api_scope',
      }),
    },
    tokenSchema,
    { 400: refusal, 401: refusal, 403: refusal },
  );
  return { token: access_token, seconds: expires_in };
}

export async function searchEbay(
  { apiUrl }: EbaySettings,
  token: string,
  query: string,
): Promise<{ count: number; items: Listing[] }> {
  const search = new URLSearchParams({
    q: quoted(query),
    category_ids: EBAY_CATEGORY,
    limit: `${MAX_ITEMS}`,
  });
  const refusal =
    "eBay does not let these keys search. In eBay's developer account, check that they are enabled for the Browse API, and that account-deletion notices are set up.";
  const { total, itemSummaries } = await call(
    `${apiUrl}/buy/browse/v1/item_summary/search?${search}`,
    { headers: { Authorization: `Bearer ${token}`, 'X-EBAY-C-MARKETPLACE-ID': 'EBAY_US' } },
    searchSchema,
    { 401: refusal, 403: refusal },
  );
  const items = itemSummaries.slice(0, MAX_ITEMS).flatMap((item) => itemSchema.safeParse(item).data ?? []);
  return { count: total ?? items.length, items };
}

async function call<Answer>(
  url: string,
  init: RequestInit,
  schema: z.ZodType<Answer>,
  refusals: Record<number, string>,
): Promise<Answer> {
  async function ask(signal: AbortSignal): Promise<Answer> {
    const response = await fetchAnswer(url, { ...init, redirect: 'manual', signal });
    const { ok, status } = response;
    if (ok) return schema.parse(await response.json());
    await response.body?.cancel();
    const refusal =
      status === 429 ? 'eBay says that these keys are over their limit of calls.' : refusals[status];
    throw refusal ? new EbayRefusal(refusal, status) : new EbayError(`eBay answered ${status}.`, status);
  }
  return withDeadline(TIMEOUT_MS, undefined, ask).catch((error: unknown) => {
    if (error instanceof EbayError) throw error;
    if (error instanceof SyntaxError || error instanceof z.ZodError)
      throw new EbayError('eBay sent an answer that cannot be read.');
    throw new EbayError(error instanceof TypeError ? 'eBay cannot be reached.' : `eBay ${messageOf(error)}.`);
  });
}
