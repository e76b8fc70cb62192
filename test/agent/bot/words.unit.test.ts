import { expect, test } from 'vitest';
import { wordsOf } from '../../../agent/bot/event.ts';

const BOT = 'did:plc:bot';
const NAME = '@bot.test';

function mention(text) {
  const byteStart = Buffer.from(text).indexOf(NAME);
  const index = { byteStart, byteEnd: byteStart + NAME.length };
  return { text, facets: [{ index, features: [{ $type: 'app.bsky.richtext.facet#mention', did: BOT }] }] };
}

test.each([
  ['@bot.test, opt out', 'opt out'],
  ['⌚️ @bot.test opt out', 'opt out'],
  ['👋🏽🇨🇭 @bot.test help', 'help'],
  ['@bot.test — mark this as event', 'mark this as event'],
  ['Hi @bot.test! Mark this as event.', 'Hi! Mark this as event.'],
  ['Lovely piece @bot.test. When did it appear?', 'Lovely piece. When did it appear?'],
  ['how many Seikos @bot.test?', 'how many Seikos?'],
  ['@bot.test "opt out"', '"opt out"'],
  ['@bot.test 👍', '👍'],
  ['@bot.test.', ''],
])('%s says %s to the bot', (text, words) => {
  expect(wordsOf(mention(text), BOT)).toBe(words);
});
