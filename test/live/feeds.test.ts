import { expect, test } from 'vitest';
import { seedAwkwardPosts } from '../support/awkward-posts.ts';
import { useGallery } from '../support/gallery.ts';
import { orSkip, pythonWith, run } from './support/cache.ts';

const READ_TWICE = `
import feedparser, json, sys
feed = feedparser.parse(sys.argv[1])
print(json.dumps({
    'version': feed.version,
    'fault': str(feed.get('bozo_exception', '')),
    'again': feedparser.parse(sys.argv[1], etag=feed.etag).status,
    'entries': [
        {'id': e.id, 'link': e.link, 'year': e.published_parsed.tm_year, 'html': e.summary} for e in feed.entries
    ],
}))
`;

const gallery = useGallery({}, seedAwkwardPosts);

test.for([
  ['/rss.xml', 'rss20'],
  ['/atom.xml', 'atom10'],
])('Python’s feedparser reads all of %s, whatever the posts contain', async ([path, version], { skip }) => {
  const python = await pythonWith('feedparser-6', ['feedparser>=6,<7']).catch(orSkip(skip));
  const { stdout } = await run(python, ['-c', READ_TWICE, gallery.url + path], { env: {} });
  const entries = Array.from({ length: 40 }, (_, n) => ({
    id: `at://did:plc:awkward${n}/app.bsky.feed.post/awkward${n}#image0`,
    link: `${gallery.url}/post/awkward${n}`,
    year: 2026,
    html: expect.stringContaining(`src="https://cdn.example/full/awkward${n}-0"`),
  }));
  expect(JSON.parse(stdout)).toEqual({ version, fault: '', again: 304, entries: entries.reverse() });
});
