import { foldTag } from '../base/hashtags.ts';
import type { PostRecord, PostView } from '../bluesky/post-view.ts';
import { hashtagsOf } from '../bluesky/post-view.ts';
import { type IncomingPost, parsePostUri } from '../collection/post.ts';

const HIDING_TAGS = new Set(['nsfw', 'noindex', 'no-index']);
const ADULT_LABELS = ['porn', 'sexual', 'sexual-figurative', 'nudity', 'graphic-media', 'gore'];
/** By the definitions of moderation.bsky.app. The gallery has no warning screen, so a warning hides too. */
const HIDING_LABELS = new Set([
  ...ADULT_LABELS,
  ...['!hide', '!warn', '!takedown', '!suspend'],
  // Hidden by default.
  ...['spam', 'scam', 'impersonation', 'inauthentic', 'engagement-farming', 'illicit'],
  ...['security', 'unsafe-link', 'threat', 'extremist', 'rude'],
  // Behind a warning by default.
  ...['self-harm', 'sensitive', 'intolerant', 'misleading', 'misinformation', 'rumor'],
]);
const LOGGED_IN_ONLY = '!no-unauthenticated';

/** Why a post is kept out. Each completes "The post …". */
export const REJECT_REASONS = {
  'hiding-tag': 'carries #nsfw or #noindex',
  label: 'or its author has an adult or hiding label',
  'logged-in-only': 'is by an author who asks not to be shown to logged-out readers',
  'not-a-post': 'has an address that is not a post’s',
  unwatched: 'is by an author outside HANDLES_TO_WATCH',
  untagged: 'lacks the hashtag',
  'no-pictures': 'has no pictures of its own',
  'set-aside': 'was set aside, as Wristcheck died while storing it',
};
export type RejectReason = keyof typeof REJECT_REASONS;

/** What the collection is of. With no `isWatched`, everyone is. */
export interface AdmissionRules {
  /** One of them is enough. */
  hashtags: string[];
  /** A post needs none of them. */
  untagged?: boolean;
  isWatched?(author: PostView['author']): boolean;
}

export type Admission = { post: IncomingPost; refusal?: never } | { refusal: RejectReason; post?: never };

/** The one way in: the post as the collection takes it, or the reason why it stays out. */
export function admit(view: PostView, rules: AdmissionRules, now: number): Admission {
  const refusal = withheldFor(view) ?? outsideFor(view, rules);
  if (refusal) return { refusal };
  const { uri, cid, author, text, facets = [], createdAt } = view;
  const pictures = view.pictures.map((picture, index) => ({ index, ...picture }));
  const sortAt = Math.min(view.sortAt, now);
  const hashtags = tagsAmong(view, rules.hashtags);
  return { post: { uri, cid, author, text, facets, pictures, createdAt, sortAt, hashtags } };
}

/** Why a post may not be shown, whatever the collection is of. */
export function withheldFor(record: PostRecord): RejectReason | null {
  if (hashtagsOf(record).some((tag) => HIDING_TAGS.has(tag))) return 'hiding-tag';
  return labelledAs(record.labels);
}

export function labelledAs(labels: string[]): RejectReason | null {
  if (labels.some((label) => HIDING_LABELS.has(label))) return 'label';
  return labels.includes(LOGGED_IN_ONLY) ? 'logged-in-only' : null;
}

/** Those of the hashtags that the post carries, folded. */
export function tagsAmong(
  record: Pick<PostRecord, 'text' | 'facets' | 'tags'>,
  hashtags: string[],
): string[] {
  const carried = hashtagsOf(record);
  return hashtags.map(foldTag).filter((tag) => carried.includes(tag));
}

function outsideFor(view: PostView, { hashtags, untagged, isWatched }: AdmissionRules): RejectReason | null {
  if (!parsePostUri(view.uri)) return 'not-a-post';
  if (isWatched && !isWatched(view.author)) return 'unwatched';
  if (!untagged && tagsAmong(view, hashtags).length === 0) return 'untagged';
  return view.pictures.length === 0 ? 'no-pictures' : null;
}
