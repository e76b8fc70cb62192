import { AppBskyRichtextFacet, RichText } from '@atproto/api';

export const MAX_GRAPHEMES = 300;
export const MAX_BYTES = 3000;

const segmenter = new Intl.Segmenter();

export function graphemeCount(text: string): number {
  return new RichText({ text }).graphemeLength;
}

export function fitsOnePost(text: string): boolean {
  return Buffer.byteLength(text) <= MAX_BYTES && graphemeCount(text) <= MAX_GRAPHEMES;
}

/** The posts of a thread. A word is broken only when it is longer than a post. */
export function splitIntoPosts(text: string): string[] {
  const posts: string[] = [];
  for (let rest = text.trim(); rest; ) {
    const head = wordsThatFit(rest, '');
    posts.push(head.trimEnd());
    rest = rest.slice(head.length).trimStart();
  }
  return posts;
}

/** One post that keeps `ending` whole, and as many words of `text` as there is room for. */
export function shortenToPost(text: string, ending: string): string {
  if (fitsOnePost(text + ending)) return text + ending;
  return `${wordsThatFit(text, `…${ending}`).trimEnd()}…${ending}`;
}

function wordsThatFit(text: string, reserved: string): string {
  let graphemes = graphemeCount(reserved);
  let bytes = Buffer.byteLength(reserved);
  let lastGap = 0;
  for (const { segment, index } of segmenter.segment(text.slice(0, MAX_BYTES + 1))) {
    if (segment.trim() === '') lastGap = index;
    graphemes++;
    bytes += Buffer.byteLength(segment);
    if (graphemes <= MAX_GRAPHEMES && bytes <= MAX_BYTES) continue;
    // With no limit on combining marks, a single grapheme can be too long.
    return text.slice(0, lastGap || index) || String.fromCodePoint(text.codePointAt(0) ?? 0);
  }
  return text;
}

/** Links, tags and mentions. A handle that `didOf` does not know stays plain text. */
export async function detectFacets(
  text: string,
  didOf: (handle: string) => Promise<string | null>,
): Promise<AppBskyRichtextFacet.Main[]> {
  const rich = new RichText({ text });
  rich.detectFacetsWithoutResolution();
  const facets: AppBskyRichtextFacet.Main[] = [];
  for (const facet of rich.facets ?? []) {
    const [feature] = facet.features;
    if (AppBskyRichtextFacet.isMention(feature)) {
      // Until it is resolved, the SDK keeps the handle where the DID belongs.
      const did = await didOf(feature.did.toLowerCase());
      if (did) facets.push({ ...facet, features: [{ ...feature, did }] });
    } else if (!AppBskyRichtextFacet.isLink(feature) || /^https?:\/\/[^\s/]/.test(feature.uri)) {
      facets.push(facet);
    }
  }
  return facets;
}
