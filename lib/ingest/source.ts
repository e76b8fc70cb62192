import type { Bluesky } from '../bluesky/client.ts';

/** Where posts come from: Bluesky, or the offline sample. */
export type PostSource = Pick<Bluesky, 'searchPosts' | 'getPosts' | 'resolveHandle'> &
  Partial<Pick<Bluesky, 'isAccountInactive' | 'postExists'>>;
