import { TAG_REGEX, TRAILING_PUNCTUATION_REGEX } from '@atproto/api';
import type { PostRecord } from './post-view.ts';

/** The form in which tags are compared: no `#`, and no difference of case or Unicode composition. */
export function foldTag(tag: string): string {
  return tag
    .replace(/^[#＃]/, '')
    .normalize('NFC')
    .toLowerCase();
}

/** A post's tags, folded: its facets, its `tags` field, and what Bluesky's app would detect in its text. */
export function hashtagsOf({
  text,
  facets = [],
  tags = [],
}: Pick<PostRecord, 'text' | 'facets' | 'tags'>): string[] {
  const faceted = facets
    .flatMap((facet) => facet.features)
    .map((feature) => (feature.$type === 'app.bsky.richtext.facet#tag' ? feature.tag : undefined));
  const written = Array.from(text.matchAll(TAG_REGEX), (match) =>
    match[2]?.replace(TRAILING_PUNCTUATION_REGEX, ''),
  );
  return [...faceted, ...tags, ...written].flatMap((tag) => (tag ? [foldTag(tag)] : []));
}
