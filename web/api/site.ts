import { masthead } from '../masthead.ts';
import { collection, site } from '../site.ts';

export async function watchStats(): Promise<object> {
  const { uniqueCount, ownedCount, brandCount, postCount, byBrand } = await collection().stats();
  return { uniqueCount, ownedCount, brandCount, postCount, byBrand };
}

export function config(): object {
  const { handles, siteTitle } = site();
  const { collected } = masthead();
  const [hashtag] = collected;
  return {
    hashtag: `#${hashtag}`,
    hashtagWithoutPrefix: hashtag,
    ...(collected.length > 1 && { hashtags: collected.map((tag) => `#${tag}`) }),
    hasHandlesToWatch: handles.length > 0,
    primaryHandle: handles[0] ?? null,
    siteTitle: siteTitle ?? null,
  };
}
