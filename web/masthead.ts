import { findTag, sayTags } from '../lib/base/hashtags.ts';
import { collection, site } from './site.ts';

// What every page says of the collection. It is read before each render and kept, so that the page for an outage
// has it too.

interface Masthead {
  /** The hashtags that are collected, and those that the gallery has posts of. */
  collected: string[];
  shown: string[];
  peopleCount: number;
}

/** The host reads it and Next's bundle shows it, and each has its own copy of this module. */
const shared: typeof globalThis & { wristcheckMasthead?: Masthead } = globalThis;

export async function readMasthead(): Promise<void> {
  const [{ collected, shown }, { total }] = await Promise.all([
    collection().hashtags(site().hashtags),
    collection().people({ offset: 0, limit: 0 }),
  ]);
  shared.wristcheckMasthead = {
    collected: collected.length > 0 ? collected : shown,
    shown,
    peopleCount: total,
  };
}

export function masthead(): Masthead {
  return shared.wristcheckMasthead ?? { collected: site().hashtags, shown: site().hashtags, peopleCount: 0 };
}

/** "#WristCheck or #WatchSky", or the one that a page is narrowed to. */
export function tagged(tag?: string): string {
  return sayTags(tag ? [tag] : masthead().collected, 'or');
}

/** What narrows a list to a hashtag. Nothing does in a gallery of that one alone, where every post is of it. */
export function tagFilter(tag: string | undefined): string | undefined {
  const { shown } = masthead();
  return tag && shown.length === 1 && findTag(tag, shown) ? undefined : tag;
}
