import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ask } from '../../../agent/language/ask.ts';
import { Wording } from '../../../agent/replies/wording.ts';
import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { watchNames } from '../../../lib/classifier/names.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { scratchFolder } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';
import { addCollectors, TODAY } from './collector.ts';
import { QUESTIONS } from './question-cases.ts';

const names = watchNames(loadCatalogue());
let redis, collection;

beforeAll(async () => {
  redis = await startRedis();
  collection = await addCollectors(redis);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(`${TODAY}T12:00Z`) });
});
afterAll(() => {
  vi.useRealTimers();
  return redis.stop();
});

/** The reply without its links. */
async function reply(message, env = {}) {
  const settings = loadSettings(
    { HASHTAG_TO_WATCH: 'WristCheck', HANDLES_TO_WATCH: 'ann.example', ...env },
    scratchFolder(),
  );
  const request = { caller: { id: 'first-key', role: 'owner', name: 'api' }, channel: 'api', message };
  const answer = await ask(
    request,
    { settings, collection, classifier: { names }, wording: new Wording(settings) },
    {},
    true,
  );
  return answer.reply.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1');
}

test.each(Object.entries(QUESTIONS))('%s', async (question, wanted) => {
  const [parts, absent] = wanted.split(' ! ');
  const answer = await reply(question);
  expect(answer).toMatch(new RegExp(parts.replace(/[.()]/g, '\\$&').replaceAll(' … ', '.*'), 's'));
  if (absent) expect(answer).not.toContain(absent);
});

test('a day begins and ends in the time zone that is set', async () => {
  expect(await reply('what did I wear yesterday?', { TIME_ZONE: 'America/New_York' })).toContain(
    'Club Campus',
  );
  expect(() => loadSettings({ TIME_ZONE: 'Lisbon' }, scratchFolder())).toThrow('such as Europe/Lisbon');
});
