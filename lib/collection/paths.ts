/** The gallery's addresses. Pages, feeds and the bot's replies all link through these. */
export const paths = {
  post: (id: string): string => `/post/${encodeURIComponent(id)}`,
  author: (handle: string): string => `/${encodeURIComponent(handle)}`,
  watch: (id: string): string => `/watch/${encodeURIComponent(id)}`,
  brand: (brand: string): string => `/brand/${encodeURIComponent(brand)}`,
  week: (name: string): string => `/week/${name}`,
  search: (query: string): string => `/search?q=${encodeURIComponent(query)}`,
};

/** rpj/watches linked to `ID%23imageN`, and some of its links were encoded twice. */
const PICTURE_SUFFIX = /(?:#|%23)image(\d+)$/;

/** A segment of a path as text, or as it stands if it is not well encoded. */
export function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function withoutPicture(segment: string): string {
  return decode(segment).replace(PICTURE_SUFFIX, '');
}

/** The index of the picture that an old link pointed at. */
export function pictureNamedIn(segment: string): number | undefined {
  const index = PICTURE_SUFFIX.exec(decode(segment))?.[1];
  return index === undefined ? undefined : Number(index);
}
