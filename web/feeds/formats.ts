import { generateAtomFeed, generateJsonFeed, generateRssFeed } from 'feedsmith';
import { FEED_FORMATS } from '../paths.ts';
import type { Feed } from './feed.ts';

export const WRITERS: Record<keyof typeof FEED_FORMATS, (feed: Feed) => string> = { rss, atom, json };

function rss(feed: Feed): string {
  return generateRssFeed({
    title: feed.title,
    link: feed.pageUrl,
    description: feed.description,
    lastBuildDate: feed.updated,
    atom: { links: [{ href: feed.selfUrl, rel: 'self', type: FEED_FORMATS.rss.type }] },
    items: feed.items.map((item) => ({
      title: item.title,
      link: item.url,
      description: item.html,
      guid: { value: item.guid, isPermaLink: false },
      pubDate: item.published,
      dc: { creators: [item.author.name] },
      categories: item.categories.map((name) => ({ name })),
      media: item.picture ? { contents: [{ url: item.picture, medium: 'image' }] } : undefined,
    })),
  });
}

function atom(feed: Feed): string {
  return generateAtomFeed({
    id: feed.selfUrl,
    title: { value: feed.title },
    subtitle: { value: feed.description },
    updated: feed.updated,
    links: [
      { href: feed.pageUrl, rel: 'alternate', type: 'text/html' },
      { href: feed.selfUrl, rel: 'self', type: FEED_FORMATS.atom.type },
    ],
    entries: feed.items.map((item) => ({
      id: item.guid,
      links: [{ href: item.url, rel: 'alternate', type: 'text/html' }],
      title: { value: item.title },
      content: { type: 'html', value: item.html },
      published: item.published,
      updated: item.updated,
      authors: [{ name: item.author.name, uri: item.author.url }],
      categories: item.categories.map((term) => ({ term })),
    })),
  });
}

function json(feed: Feed): string {
  const generated = generateJsonFeed({
    title: feed.title,
    description: feed.description,
    home_page_url: feed.pageUrl,
    feed_url: feed.selfUrl,
    items: feed.items.map((item) => ({
      id: item.guid,
      url: item.url,
      title: item.title,
      content_html: item.html,
      content_text: item.text,
      image: item.picture,
      date_published: item.published,
      authors: [item.author],
      tags: item.categories,
    })),
  });
  // The library leaves out an empty list, but the format requires `items`.
  return JSON.stringify(Object.assign({ version: undefined, items: [] }, generated));
}
