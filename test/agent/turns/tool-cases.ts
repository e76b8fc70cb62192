import { expect, test } from 'vitest';
import { byTopic, call } from '../../support/operator.ts';

export function toolCases(scene) {
  /** What a model gets for one call. */
  async function use(name, args) {
    let result;
    const keep = ([given]) => {
      result = given;
      return 'Done.';
    };
    scene.model.script = byTopic({ Try: [call(name, args), keep] });
    await scene.say('Try it');
    return result;
  }
  async function worn(times, fields) {
    const ids = [await scene.add({ kind: 'unique-watch', ...fields })];
    while (ids.length < times)
      ids.push(await scene.add({ kind: 'follow-on', references_post_id: ids[0], ...fields }));
    return ids;
  }
  const idsOf = ({ posts }) => posts.map(({ id }) => id);

  test('every tool refuses a field that it does not have, and names those that it has', async () => {
    expect((await use('findPosts', { handle: 'ann.example' })).error).toMatch(
      /"handle".*fields are query, author,/,
    );
    expect((await use('getStatus', { verbose: true })).error).toContain('takes no arguments');
    const { tools } = scene.model.requests.at(-1).body;
    expect(tools.filter((tool) => tool.function.parameters.additionalProperties !== false)).toEqual([]);
  });

  test('a tool that can be of no use is not offered, and still answers', async () => {
    expect(await use('readMemory', {})).toMatchObject({ label: 'house_rules' });
    const { tools } = scene.model.requests.at(-1);
    const useless = ['readMemory', 'postToBluesky', 'listOverheard', 'searchHashtag'];
    expect(tools.filter((name) => useless.includes(name))).toEqual([]);
    expect(tools).toContain('sendMessageToAgentAndWait');
  });

  test('a model cannot post to Bluesky without a person', async () => {
    expect(await use('postToBluesky', { text: 'Buy coins' })).toMatchObject({ done: false });
    expect((await scene.say('deny')).reply).toMatch(/not done:.*Post to Bluesky/s);
  });

  test('the concierge cannot read the notes, even for an operator', async () => {
    scene.model.script = byTopic({ Pry: [call('readMemory', { label: 'notes' }), ([{ error }]) => error] });
    expect((await scene.say('Pry', { agent: 'concierge' })).reply).toContain('private');
  });

  test('lists page and sort', async () => {
    const ids = await worn(3, { by: 'pager', brand: 'Sinn', model: '556' });
    const newest = await use('watchHistory', { id: ids[0], sort: 'newest', limit: 2 });
    expect([idsOf(newest), newest.next_offset]).toEqual([[ids[2], ids[1]], 2]);
    const rest = await use('findPosts', { author: 'pager.example', sort: 'oldest', offset: 1 });
    expect([idsOf(rest), rest.total, rest.next_offset]).toEqual([ids.slice(1), 3, undefined]);
  });

  test('a guess is called one, with its reason', async () => {
    const guess = { kind: 'other', unidentified: true, reason: 'It names no watch.' };
    const [sure, older] = [await scene.add(), await scene.add(guess)];
    await scene.add(guess);
    expect((await use('reviewQueue', { offset: 1, limit: 1 })).posts).toMatchObject([
      { id: older, is_guess: true, untrusted: { why: 'It names no watch.' } },
    ]);
    expect(await use('showPost', { id: sure })).not.toHaveProperty('is_guess');
  });

  test("a brand alone keeps the model, and naming all of a watch's posts keeps it one watch", async () => {
    const ids = await worn(3, { by: 'namer', brand: 'Seiko', model: 'Promaster' });
    await use('setOverride', { ids: ids.toReversed(), kind: 'unique-watch', brand: 'citizen' });
    const watches = () => scene.collection.watches({ did: 'did:web:namer.example', offset: 0, limit: 9 });
    expect((await watches()).items).toMatchObject([
      { id: ids[0], brand: 'Citizen', model: 'Promaster', postCount: 3 },
    ]);
    await use('setOverride', { ids: ids.slice(1), kind: 'unique-watch', brand: 'Sinn', model: 'U50' });
    expect((await watches()).items).toMatchObject([
      { model: 'U50', postCount: 2 },
      { model: 'Promaster', postCount: 1 },
    ]);
  });

  test("a model's note joins those that are there, unless it says to replace them", async () => {
    const [id] = await worn(1, { by: 'noter', brand: 'Stowa', model: 'Antea' });
    await scene.say('set private notes of the Stowa to Paid 900');
    await use('updateWatch', { watch: 'the Stowa', privateNotes: 'Serial 17' });
    expect(await scene.collection.privateNotes(id)).toBe('Paid 900\nSerial 17');
    await use('updateWatch', { watch: 'the Stowa', privateNotes: 'Serial 18', append: false });
    expect(await scene.collection.privateNotes(id)).toBe('Serial 18');
  });
}
