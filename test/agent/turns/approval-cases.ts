import { expect, test } from 'vitest';

export function approvalCases(scene) {
  test('a removal waits, does not block the conversation, and can be undone once approved', async () => {
    const id = await scene.add();
    const asked = await scene.say(`remove ${id}`);
    expect(asked).toMatchObject({ status: 'requires_approval', reply: expect.stringContaining(id) });
    expect((await scene.say('stats')).status).toBe('completed');
    expect(await scene.kindOf(id)).toBe('unique-watch');

    expect((await scene.say('Approve.')).reply).toContain('removed from the gallery');
    expect(await scene.kindOf(id)).toBe('gone');
    expect((await scene.run(asked.runId)).status).toBe('completed');
    expect((await scene.say('approve')).reply).toContain('Nothing waits');
    await scene.say('undo');
    expect(await scene.kindOf(id)).toBe('unique-watch');
  });

  test('deny drops it for good', async () => {
    const id = await scene.add();
    await scene.say(`remove ${id}`);
    expect((await scene.say('deny, wrong one')).reply).toContain('Denied (wrong one)');
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('unique-watch');
  });

  test('another chat cannot approve, and the runs API settles it exactly once', async () => {
    const id = await scene.add();
    const { runId } = await scene.say(`remove ${id}`, { chat: 'one' });
    expect((await scene.say('approve', { chat: 'two' })).reply).toContain('Nothing waits');
    const answers = await Promise.all(
      [1, 2, 3].map(() => scene.post(`/v1/runs/${runId}/approval`, { approve: true })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(await scene.kindOf(id)).toBe('gone');
  });

  test('another program cannot approve, and a later version of the same one can', async () => {
    const id = await scene.add();
    await scene.say(`remove ${id}`, { client: 'OpenAI/Python 2.1.0' });
    expect((await scene.say('approve', { client: 'wristcheck-chat' })).reply).toContain('Nothing waits');
    await scene.say('approve', { client: 'OpenAI/Python 2.2.0' });
    expect(await scene.kindOf(id)).toBe('gone');
  });

  test('a client that sends its history approves only what stands in it', async () => {
    const [mine, theirs] = await scene.addMany(2);
    const exchange = async (content) => [
      { role: 'user', content },
      { role: 'assistant', content: (await scene.say(content)).reply },
    ];
    const history = await exchange(`remove ${mine}`);
    await scene.say(`remove ${theirs}`);
    expect((await scene.say('approve', { history: await exchange('stats') })).reply).toContain(
      'Nothing waits',
    );
    await scene.say('approve', { history });
    expect([await scene.kindOf(mine), await scene.kindOf(theirs)]).toEqual(['gone', 'unique-watch']);
    await scene.say('deny');
  });

  test('an answer settles the newest request, and names the one that still waits', async () => {
    const [older, newer] = await scene.addMany(2);
    await scene.say(`remove ${older}`);
    await scene.say(`remove ${newer}`);
    expect((await scene.say('approve')).reply).toMatch(new RegExp(`still waits.*${older}`, 's'));
    await scene.say('deny');
    expect([await scene.kindOf(older), await scene.kindOf(newer)]).toEqual(['unique-watch', 'gone']);
  });

  test('five changes go through, and six wait', async () => {
    const ids = await scene.addMany(6);
    expect((await scene.say(`mark ${ids.slice(1).join(', ')} as other`)).status).toBe('completed');
    expect((await scene.say(`mark ${ids.join(', ')} as event`)).status).toBe('requires_approval');
    expect(await scene.kindOf(ids[5])).toBe('other');
    await scene.say('approve');
    expect(await Promise.all(ids.map(scene.kindOf))).toEqual(Array(6).fill('event'));
  });

  test('blocking an author waits, and unblocking brings the posts back', async () => {
    const id = await scene.add({ by: 'spammer' });
    expect((await scene.say('block @Spammer.example')).reply).toContain('takes 1 post out');
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('gone');
    await scene.say('unblock spammer.example');
    expect(await scene.kindOf(id)).toBe('unique-watch');
  });

  test("reclassify all says what becomes of a model's verdicts", async () => {
    const id = await scene.add({ text: 'No words for it', brand: 'Omega', model: 'Speedmaster' });
    expect((await scene.say('reclassify all')).reply).toMatch(/a model's verdict on \d+ posts? stays/);
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('unique-watch');
    const { reply } = await scene.say('reclassify all, including model verdicts');
    expect(reply).toMatch(/replaces a model's verdict on \d+ posts?\. This cannot be undone/);
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('other');
  });

  test.each(['reclassify everything', 'post to Bluesky: Hello'])(
    '"%s" waits, and can be cancelled',
    async (order) => {
      const { runId, status } = await scene.say(order);
      expect(status).toBe('requires_approval');
      await scene.post(`/v1/runs/${runId}/cancel`);
      expect((await scene.post(`/v1/runs/${runId}/approval`, { approve: true })).status).toBe(409);
    },
  );
}
