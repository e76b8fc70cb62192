import { ORIGIN_HEADER, readSite, type Site } from '../lib/config/site.ts';

let settings: Site | undefined;

/** Next calls pages itself and cannot hand them a context, so they take their settings from here. */
export function site(): Site {
  settings ??= readSite();
  return settings;
}

/** What absolute links start with. */
export function baseUrl(headers: Pick<Headers, 'get'>): string {
  return site().siteUrl ?? headers.get(ORIGIN_HEADER) ?? '';
}
