import { z } from 'zod';

// The gallery is a separate bundle. This file is all that it knows of the process that hosts it.

/** The environment variable that holds `Site` as JSON. */
export const SITE_VARIABLE = 'WRISTCHECK_SITE';

/** Request headers that the host sets on every request, replacing any that the client sent. */
export const ORIGIN_HEADER = 'x-wristcheck-origin';
export const CLIENT_HEADER = 'x-wristcheck-client';

const ebaySchema = z.object({
  env: z.enum(['sandbox', 'production']),
  apiUrl: z.string(),
  clientId: z.string(),
  clientSecret: z.string(),
});
export type EbaySettings = z.infer<typeof ebaySchema>;

const siteSchema = z.object({
  redisUrl: z.string(),
  namespace: z.string(),
  /** Those of the setting, without the `#`. */
  hashtags: z.array(z.string()),
  timeZone: z.string(),
  handles: z.array(z.string()),
  siteTitle: z.string().optional(),
  /** No trailing slash. When it is not set, `ORIGIN_HEADER` has the request's origin. */
  siteUrl: z.string().optional(),
  sourceUrl: z.string().optional(),
  sample: z.boolean(),
  classifierOff: z.boolean(),
  gatewayUrl: z.string(),
  appViewUrl: z.string(),
  ebay: ebaySchema.optional(),
});
export type Site = z.infer<typeof siteSchema>;

export function readSite(): Site {
  const json = process.env[SITE_VARIABLE];
  if (!json) throw new Error('The gallery has no settings. Run it with `npm start` or `npm run dev`.');
  return siteSchema.parse(JSON.parse(json));
}
