import { collection, site } from '../site.ts';

export async function watchStats(): Promise<object> {
  const { uniqueCount, ownedCount, brandCount, postCount, byBrand } = await collection().stats();
  return { uniqueCount, ownedCount, brandCount, postCount, byBrand };
}

export function config(): object {
  const { hashtag, handles, siteTitle } = site();
  return {
    hashtag: `#${hashtag}`,
    hashtagWithoutPrefix: hashtag,
    hasHandlesToWatch: handles.length > 0,
    primaryHandle: handles[0] ?? null,
    siteTitle: siteTitle ?? null,
  };
}
