import type { Facet, Post } from '../../lib/collection/post.ts';

export interface Segment {
  text: string;
  /** Where its first byte is, which tells segments apart. */
  start: number;
  href?: string;
}

/** Cuts a post's text at its facets. One with bad offsets, or that leads anywhere but the web, stays text. */
export function segmentsOf({ text, facets }: Pick<Post, 'text' | 'facets'>): Segment[] {
  const bytes = Buffer.from(text);
  const segments: Segment[] = [];
  let start = 0;
  const cutAt = (end: number, href?: string): void => {
    const words = printable(bytes.toString('utf8', start, end));
    if (end > start) segments.push({ text: href ? withHost(words, href) : words, start, href });
    start = end;
  };
  for (const { index, features } of (facets ?? []).toSorted(
    (a, b) => a.index.byteStart - b.index.byteStart,
  )) {
    const { byteStart, byteEnd } = index;
    const href = features.map(targetOf).find(Boolean);
    if (!href || byteStart < start || byteEnd <= byteStart) continue;
    if (!isBetweenCharacters(bytes, byteStart) || !isBetweenCharacters(bytes, byteEnd)) continue;
    cutAt(byteStart);
    cutAt(byteEnd, href);
  }
  cutAt(bytes.length);
  return segments;
}

/** A facet's words and its target are set apart, so words that do not begin with the target's host are given it. */
function withHost(words: string, href: string): string {
  const hostIn = (address: string): string | undefined =>
    /^(?:https?:\/\/)?(?:www\.)?([^/?#]*)/.exec(address.toLowerCase())?.[1];
  const host = hostIn(new URL(href).host);
  const isTagOrMention = host === 'bsky.app' && /^[#＃$@][^\s/]+$/.test(words);
  return isTagOrMention || hostIn(words) === host ? words : `${words} (${host})`;
}

function isBetweenCharacters(bytes: Buffer, offset: number): boolean {
  const byte = bytes[offset];
  return byte === undefined ? offset === bytes.length : (byte & 0xc0) !== 0x80;
}

function targetOf({ $type, uri, tag, did }: Facet['features'][number]): string | undefined {
  switch ($type) {
    case 'app.bsky.richtext.facet#link': {
      const url = URL.parse(uri ?? '');
      return url?.protocol === 'https:' || url?.protocol === 'http:' ? url.href : undefined;
    }
    case 'app.bsky.richtext.facet#tag':
      return tag && tagUrl(tag);
    case 'app.bsky.richtext.facet#mention':
      return did && /^did:[a-z]+:[\w.:%-]+$/.test(did) ? profileUrl(did) : undefined;
    default:
      return undefined;
  }
}

export function profileUrl(handleOrDid: string): string {
  return `https://bsky.app/profile/${handleOrDid}`;
}

export function tagUrl(tag: string): string {
  return `https://bsky.app/hashtag/${encodeURIComponent(tag.toWellFormed())}`;
}

/** Without what XML cannot hold, even escaped, and what a browser would read differently than it was sent. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  return text.toWellFormed().replace(/[\0-\x08\v\f\r\x0e-\x1f\ufffe\uffff]/g, '');
}
