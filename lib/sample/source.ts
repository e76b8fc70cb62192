import { RichText } from '@atproto/api';
import { type PostView, postRecordSchema } from '../bluesky/post-view.ts';
import { postUri } from '../collection/post.ts';
import type { PostSource } from '../ingest/deps.ts';
import { PICTURES } from './pictures.ts';
import { COLLECTORS, SAMPLE_POSTS, type SamplePost } from './posts.ts';

const RATIOS = {
  portrait: { width: 4, height: 5 },
  square: { width: 1, height: 1 },
  landscape: { width: 4, height: 3 },
};

function viewOf({ id, by, at, text, pictures }: SamplePost, hashtag: string): PostView {
  const handle = `${by}.example`;
  const did = `did:web:${handle}`;
  const rich = new RichText({ text: `${text} #${hashtag}` });
  rich.detectFacetsWithoutResolution();
  return {
    ...postRecordSchema.parse({ text: rich.text, facets: rich.facets, createdAt: at }),
    uri: postUri({ did, rkey: id }),
    cid: `sample-${id}`,
    author: { did, handle, displayName: COLLECTORS[by] },
    pictures: pictures.map((name) => ({
      fullsize: `/sample/${name}.jpg`,
      thumb: `/sample/${name}.webp`,
      alt: PICTURES[name][0],
      aspectRatio: RATIOS[PICTURES[name][1] ?? 'portrait'],
    })),
    sortAt: Date.parse(at),
  };
}

/** The sample's posts as Bluesky would show them, newest first. */
function sampleViews(hashtag: string): PostView[] {
  return SAMPLE_POSTS.map((post) => viewOf(post, hashtag)).reverse();
}

/** Stands where Bluesky would, so that the sample takes the same way in as real posts. */
export function sampleSource(hashtag: string): PostSource {
  const views = sampleViews(hashtag);
  return {
    // One page holds them all: a first run reads no further than its first page.
    searchPosts: async () => ({ posts: views }),
    authorPosts: async (did) => ({ posts: views.filter(({ author }) => author.did === did) }),
    getPosts: async (uris) => views.filter(({ uri }) => uris.includes(uri)),
    resolveHandle: async (handle) => views.find(({ author }) => author.handle === handle)?.author.did ?? null,
  };
}
