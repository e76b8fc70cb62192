import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addAt, editYaml, setAt } from '../../../lib/config/edit-yaml.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { scratchFolder } from '../../support/product.ts';

const CHANNEL = ['channels', 'bluesky'];

function edited(text) {
  const folder = scratchFolder(text === undefined ? {} : { 'lettabot.yaml': text });
  const file = join(folder, 'lettabot.yaml');
  const channel = () => loadSettings({ PASS: 'secret' }, folder).agents[0].bluesky;
  const { wantedDids } = channel();
  editYaml(file, (document) => {
    setAt(document, [...CHANNEL, 'groups', '*', 'mode'], 'open');
    addAt(document, [...CHANNEL, 'wantedDids'], wantedDids, 'did:plc:new');
  });
  return { text: readFileSync(file, 'utf8'), ...channel() };
}

test.each([
  ['no file', undefined],
  ['only comments', '# one\n\n# two\n'],
  ['a key with nothing under it', 'channels: # one\n  bluesky: # two\n'],
  ['commented-out keys', 'channels:\n  bluesky:\n    # one\n    groups:\n      # two\n# three\n'],
  ['a mode as one word', 'channels:\n  bluesky:\n    groups:\n      "*": listen # one\n'],
  [
    'flow mappings',
    'channels: # one\n  bluesky:\n    groups:\n      "*": { mode: listen }   # two\n    wantedDids: [] # three\n',
  ],
  ['a byte-order mark', '\uFEFF# one\nchannels:\n  bluesky:\n    enabled: true # two\n'],
  [
    'unquoted names',
    'collection:\n  hashtag: #Wrist # one\nchannels:\n  bluesky:\n    handle: @ann.test # two\n',
  ],
])('a file with %s takes the change and keeps every comment', (_, before) => {
  const after = edited(before);
  expect(after).toMatchObject({ defaultMode: 'open', wantedDids: ['did:plc:new'] });
  for (const comment of before?.match(/# \w+/g) ?? []) expect(after.text).toContain(comment);
});

test('untouched lines stay as they were, with their line endings and references to secrets', () => {
  const before = `channels:\r\n  bluesky:\r\n    handle: ann.test      # me\r\n    appPassword: \${PASS}\r\n    wantedCollections: ["a.b.c"]\r\n`;
  expect(edited(before).text.slice(0, before.length)).toBe(before);
});

test('a list that was written as text keeps its items, and gets no item twice', () => {
  const file = (list) => `channels:\n  bluesky:\n    wantedDids: ${list}\n`;
  expect(edited(file('did:plc:a, did:plc:b')).wantedDids).toEqual(['did:plc:a', 'did:plc:b', 'did:plc:new']);
  expect(edited(file('["did:plc:new"]')).text.match(/did:plc:new/g)).toHaveLength(1);
});

test('a section that is an alias is left for its owner to edit', () => {
  expect(() => edited('base: &base\n  enabled: true\nchannels:\n  bluesky: *base\n')).toThrow(
    /channels.bluesky is a YAML alias/,
  );
});
