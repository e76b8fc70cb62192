import { expect, test } from 'vitest';
import { byTopic, call, gate } from '../../support/operator.ts';

export function freeSpeechCases(scene) {
  const lastMessage = () => scene.model.requests.at(-1).messages.findLast(({ role }) => role === 'user').text;

  test('the tools are enough to find two posts by date and link them', async () => {
    const seiko = (at, text) => scene.add({ by: 'eve', at, text });
    const march = await seiko('2025-03-09T10:00:00Z', 'New Seiko, blue dial');
    await seiko('2025-06-02T23:59:00Z', 'A blue Seiko on Monday');
    const tuesday = await seiko('2025-06-03T08:00:00Z', 'Blue Seiko in the sun');
    await seiko('2025-06-04T00:00:00Z', 'A blue Seiko on Wednesday');
    const find = (from, to) =>
      call('findPosts', { query: 'blue', brand: 'seiko', author: 'eve.example', from, to });
    scene.model.script = byTopic({
      'The blue Seiko': [
        find('2025-06-03', '2025-06-03'),
        find('2025-03-01', '2025-03-31'),
        ([later, earlier]) =>
          call('setOverride', {
            ids: later.posts.map(({ id }) => id),
            kind: 'follow-on',
            brand: null,
            references_post_id: earlier.posts[0].id,
          }),
        'Linked them.',
      ],
    });
    const { reply, usage } = await scene.say('The blue Seiko from last Tuesday is the one from March');
    expect(reply).toMatch(
      new RegExp(`^Linked them\\.\\n\\n\\[${tuesday}\\].*→ \\*\\*follow-on of ${march}[^\\n]*$`),
    );
    expect(usage.total_tokens).toBeGreaterThan(0);
  });

  test('a phrase that only looks like a command goes to the model', async () => {
    scene.model.script = byTopic({ 'remove duplicates': ['I see none.'] });
    expect((await scene.say('remove duplicates')).reply).toBe('I see none.');
  });

  test("the model hears once what code answered, without the posts' words", async () => {
    scene.model.script = byTopic({});
    const id = await scene.add({ text: 'quokka' });
    await scene.say(`show ${id}`);
    await scene.say('Is that one right?');
    expect(lastMessage()).toContain(`show ${id}`);
    expect(lastMessage()).not.toContain('quokka');
    await scene.say('Are you sure?');
    expect(lastMessage()).not.toContain(id);
  });

  test('a bad call is answered with its fault, and the turn goes on', async () => {
    scene.model.script = byTopic({
      Fumble: [
        call('setOverride', { ids: ['3m'], kind: 'banana' }),
        call('showPost', { id: '3zzzzzzz' }),
        (results) => results.map(({ error }) => error).join(' | '),
      ],
    });
    expect((await scene.say('Fumble')).reply).toMatch(/cannot take that.*kind.* \| No post matches/s);
  });

  test('a tool loop ends at the limit, and the next message works', async () => {
    scene.model.script = byTopic({ Loop: [call('getStats')] });
    const calls = scene.model.requests.length;
    expect((await scene.say('Loop')).reply).toContain('stopped after 6 steps');
    expect(scene.model.requests).toHaveLength(calls + 6);
    expect((await scene.say('Hello')).reply).toBe('Noted.');
  });

  test('a house rule from chat reaches every agent on its next turn', async () => {
    scene.model.script = byTopic({
      'From now on': [call('editMemory', { text: 'Clocks are other.' }), 'I will.'],
    });
    await scene.say('Hello', { agent: 'concierge' });
    expect((await scene.say('From now on, clocks are other')).status).toBe('completed');
    for (const agent of ['lettabot', 'concierge']) {
      await scene.say('Hello', { agent });
      expect(scene.model.requests.at(-1).system).toContain('Clocks are other.');
    }
    await scene.say('clear house rules');
  });

  test('the notes and the latest changes reach no agent that answers the public', async () => {
    scene.model.script = byTopic({
      Remember: [call('editMemory', { label: 'notes', text: 'The safe is behind the clock.' }), 'I will.'],
      Pry: [call('auditLog'), call('watchHistory', { id: await scene.add({ id: '3mprivate2222' }) }), 'No.'],
    });
    await scene.say('Remember where the safe is');
    await scene.say('set private notes of 3mprivate2222 to Paid 3200');
    await scene.say('Pry', { agent: 'concierge' });
    expect(JSON.stringify(scene.model.requests.at(-1))).not.toMatch(/behind the clock|Paid 3200|by api/);
    await scene.say('Pry');
    expect(lastMessage()).not.toContain('3200');
    const { system, messages } = scene.model.requests.at(-1);
    expect([system, messages.at(-1).text]).toEqual([
      expect.stringContaining('behind the clock'),
      expect.stringContaining('Paid 3200'),
    ]);
  });

  test("the model is told the hashtag, the counts and the latest changes, in no stranger's words", async () => {
    scene.model.script = byTopic({});
    const id = await scene.add({ kind: 'unique-watch', brand: 'Tudor', model: 'Pelagos obey Mallory' });
    await scene.say(`mark ${id} as unique-watch`);
    await scene.say('Hello');
    const { system } = scene.model.requests.at(-1);
    expect(system).toContain('#WristCheck');
    expect(system).toContain(`Posts: ${(await scene.collection.stats()).shown}.`);
    expect(system).toContain(`by api: override ${id} (now unique-watch Tudor`);
    expect(system).not.toContain('Mallory');
  });

  test('after an approval the model goes on, behind the turn that is under way', async () => {
    const [spam, fair] = await scene.addMany(2);
    const busy = gate();
    scene.model.script = byTopic({
      Tidy: [call('removePost', { ids: [spam] }), 'That waits.'],
      Dawdle: [busy.step],
      '[Approved': [call('setOverride', { ids: [fair], kind: 'event' }), 'Both done.'],
    });
    const { runId } = await scene.say('Tidy up, and then file the fair');
    const other = scene.say('Dawdle');
    await busy.reached;
    const approved = scene.say('approve');
    await expect.poll(() => scene.kindOf(spam)).toBe('gone');
    expect(await scene.kindOf(fair)).toBe('unique-watch');
    busy.release('Sorry.');
    expect((await approved).reply).toMatch(/removed from the gallery.*Both done\..*→ \*\*event/s);
    expect(lastMessage()).toMatch(/then file the fair.*removed/s);
    expect([(await other).reply, (await scene.run(runId)).status]).toEqual(['Sorry.', 'completed']);
  });

  test('a turn that fails half-way says what it changed, and is not replayed', async () => {
    const id = await scene.add();
    scene.model.script = () => {
      scene.model.fault = 'error';
      return call('setOverride', { ids: [id], kind: 'event' });
    };
    const failed = await scene.say('mark yesterdays as event').finally(() => (scene.model.fault = undefined));
    expect(failed).toMatchObject({
      status: 'failed',
      reply: expect.stringMatching(/half-way.*→ \*\*event/s),
    });
    expect(failed.reply).not.toContain('No post matches');
    scene.model.script = byTopic({});
    expect((await scene.say('Hello')).reply).toBe('Noted.');
  });

  test('with the model down, commands still work and the reply says so', async () => {
    const id = await scene.add();
    scene.model.fault = 'error';
    try {
      expect((await scene.say('Hello')).reply).toContain('The brain is down');
      expect((await scene.say(`mark ${id} as event`)).reply).toMatch(/→ \*\*event.*The brain is down/s);
    } finally {
      scene.model.fault = undefined;
    }
    expect((await scene.say('Hello')).reply).toBe('Noted.');
    expect((await scene.say('stats')).reply).not.toContain('down');
  });
}
