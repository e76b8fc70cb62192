import { beforeEach, describe, expect, test } from 'vitest';
import { answer, questionIn, useRunning } from './rig.ts';

const agree = (request) => answer(questionIn(request).rule_based_guess);
const judgedBy = (scene, id, source) => expect.poll(async () => (await scene.metaOf(id)).source).toBe(source);

describe('a running gallery with a model', () => {
  const scene = useRunning({ WATCH_CLASSIFIER_ASK_ALL: 'true' }, agree);
  beforeEach(() => {
    scene.script = agree;
  });

  test('records the source and the reason, asks once, and shows no picture', async () => {
    const id = await scene.newAuthor()('My Doxa Sub 300');
    await judgedBy(scene, id, 'scripted');
    expect(await scene.metaOf(id)).toMatchObject({ brand: 'Doxa', reason: 'Scripted.' });
    expect(scene.asked('Doxa').map(({ messages }) => messages[0].pictureUrl)).toEqual([undefined]);
  });

  test("keeps the catalogue's verdict while the model is down, and asks again when it is back", async () => {
    scene.model.fault = 'error';
    const id = await scene.newAuthor()('My Nomos Orion');
    await expect.poll(() => scene.asked('Orion').length).toBeGreaterThan(0);
    expect(await scene.metaOf(id)).toMatchObject({ brand: 'Nomos', source: 'catalogue' });
    scene.model.fault = undefined;
    await judgedBy(scene, id, 'scripted');
  });

  test('a post with bad answers holds up no other, and is tried again later', async () => {
    scene.script = (request) => (questionIn(request).post.text.includes('Monaco') ? 'Hm.' : agree(request));
    const post = scene.newAuthor();
    const hard = await post('My TAG Heuer Monaco');
    await judgedBy(scene, await post('My Sinn 556'), 'scripted');
    expect((await scene.metaOf(hard)).source).toBe('catalogue');
    scene.script = agree;
    await judgedBy(scene, hard, 'scripted');
  });

  test('house rules from chat reach the prompt', async () => {
    await scene.say('add rule: Pocket watches are other.');
    await judgedBy(scene, await scene.newAuthor()('An old Waltham'), 'scripted');
    expect(scene.asked('Waltham')[0].system).toMatch(/## House rules\n\n.*Pocket watches are other\./);
  });

  test('what a correction taught is not put to the model', async () => {
    const post = scene.newAuthor();
    const first = await post('My new Tudor Pelagos');
    await scene.say(`mark ${await post('The Smurf at the beach')} as follow-on of ${first}`);
    const next = await post('Smurf, coffee, rain');
    await judgedBy(scene, await post('My Casio F-91W'), 'scripted');
    expect(await scene.metaOf(next)).toMatchObject({ references_post_id: first });
    expect(scene.asked('coffee')).toEqual([]);
  });
});

describe('with WATCH_CLASSIFIER_PICTURE', () => {
  const scene = useRunning({ WATCH_CLASSIFIER_PICTURE: 'true' }, agree);

  test("a post that names no watch goes with the covers of the author's six likeliest watches", async () => {
    const post = scene.newAuthor();
    const names = [
      'Tudor Pelagos',
      'Sinn 556',
      'Oris Aquis',
      'Nomos Orion',
      'Seiko SKX007',
      'Tissot PRX',
      'Casio F-91W',
    ];
    const firsts = [];
    for (const name of names) firsts.push(await post(`Just arrived: my new ${name}`));
    const id = await post('Office day', { pictures: 3 });
    await judgedBy(scene, id, 'scripted');

    const [request] = scene.asked('Office day');
    const shown = await scene.collection.posts([id, ...firsts.slice(1).reverse()]);
    expect(request.messages[0].pictureUrls).toEqual(shown.map(({ pictures }) => pictures[0].thumb));
    expect(questionIn(request).earlier_watches.map(({ picture }) => picture)).toEqual([
      2,
      3,
      4,
      5,
      6,
      7,
      undefined,
    ]);
    expect(scene.asked('arrived')).toEqual([]);
  });

  test('a post that names its watch is asked about only by `reclassify`, with its own picture', async () => {
    const id = await scene.newAuthor()('My Doxa Sub 300', { pictures: 3 });
    await scene.say(`reclassify ${id}`);
    await judgedBy(scene, id, 'scripted');
    const { pictures, meta } = await scene.collection.post(id);
    expect(scene.asked('Doxa').map(({ messages }) => messages[0].pictureUrls)).toEqual([[pictures[0].thumb]]);
    expect(meta.catalogue).toMatchObject({ brand: 'Doxa' });
  });
});

describe('with a budget of five calls', () => {
  const scene = useRunning({ DAILY_MODEL_CALLS: '5', WATCH_CLASSIFIER_ASK_ALL: 'true' }, agree);

  test('a flood costs five calls, every post has a verdict, and an operator may still ask', async () => {
    const ids = await Promise.all(Array.from({ length: 12 }, () => scene.newAuthor()('My Seiko SKX007')));
    await expect.poll(async () => (await scene.say('status')).reply).toContain('model calls are spent');
    expect(scene.model.requests.filter(({ messages }) => messages.at(-1).text !== 'status')).toHaveLength(5);

    const posts = await scene.collection.posts(ids);
    const { id } = posts.find(({ meta }) => meta.source === 'catalogue');
    await scene.say(`reclassify ${id}`);
    await judgedBy(scene, id, 'scripted');
  });
});

describe('with the classifier off', () => {
  const scene = useRunning({ WATCH_CLASSIFIER_MODEL: 'off' }, agree);

  test('posts are collected, and neither the catalogue nor the model judges them', async () => {
    const { rkey } = scene.bluesky.post('ann.example', 'My Seiko SKX007 #WristCheck');
    await expect.poll(() => scene.collection.post(rkey)).toBeTruthy();
    await scene.say('check now');
    expect(await scene.metaOf(rkey)).toBeNull();
    expect(scene.asked('Seiko')).toEqual([]);
    expect((await scene.product.cli(['classify-existing'])).code).toBe(1);
  });
});
