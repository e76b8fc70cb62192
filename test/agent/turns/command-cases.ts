import { expect, test } from 'vitest';
import { newId } from '../../support/operator.ts';

export function commandCases(scene) {
  const reply = async (message, options) => (await scene.say(message, options)).reply;
  const meta = async (id) => (await scene.collection.post(id)).meta;

  test('a correction says from what to what, with the link and thumbnail, and calls no model', async () => {
    const id = await scene.add({ brand: 'Tudor', model: 'Pelagos' });
    const calls = scene.model.requests.length;
    const answer = await scene.say(`Mark ${id.slice(0, 8)}… as an event.`);
    expect(answer.reply).toBe(
      `[${id}](https://gallery.example/post/${id}) by @ann.example: unique-watch Tudor Pelagos → **event**. ` +
        `![thumbnail](https://cdn.example/${id}-0.jpg)`,
    );
    expect(answer).toMatchObject({ status: 'completed', usage: { total_tokens: 0 } });
    expect(await scene.kindOf(id)).toBe('event');
    expect(scene.model.requests).toHaveLength(calls);
  });

  test.each([
    ['a prefix', (id) => id.slice(0, 9)],
    ['a prefix with dots', (id) => `${id.slice(0, 9)}...`],
    ['capitals', (id) => id.toUpperCase()],
    ['a Bluesky link', (id) => `https://bsky.app/profile/ann.example/post/${id}`],
    ['a gallery link', (id) => `https://gallery.example/ann.example/post/${id}`],
    ['an AT URI', (id) => `at://did:web:ann.example/app.bsky.feed.post/${id}`],
  ])('a post can be named by %s', async (_form, write) => {
    const id = await scene.add();
    await scene.say(`mark ${write(id)} as family`);
    expect(await scene.kindOf(id)).toBe('family');
  });

  test('an ambiguous or unknown id lists the candidates and changes nothing', async () => {
    const stem = newId().slice(0, 8);
    const twins = [await scene.add({ id: `${stem}aaaaa` }), await scene.add({ id: `${stem}bbbbb` })];
    const version = await scene.collection.version();
    for (const reference of [stem, `${stem}ccccc`, `${twins[0]} and ${stem}`]) {
      const answer = await reply(`mark ${reference} as event`);
      expect(answer).toContain('nothing changed');
      for (const id of twins) expect(answer).toContain(`/post/${id}`);
    }
    expect(await scene.collection.version()).toBe(version);
  });

  test('a watch is named, gets a follow-on, and has a history', async () => {
    const [first, later] = [await scene.add({ kind: 'other' }), await scene.add({ kind: 'other' })];
    expect(await reply(`mark ${first} as unique-watch`)).toContain('Name the watch');
    await scene.say(`mark ${first} as unique-watch Grand Seiko Snowflake`);
    await scene.say(`mark ${later} as follow-on of ${first.slice(0, 9)}…`);
    expect(await meta(later)).toMatchObject({
      brand: 'Grand Seiko',
      model: 'Snowflake',
      references_post_id: first,
    });
    expect(await reply(`history ${later}`)).toMatch(new RegExp(`2 posts.*${first}.*${later}`, 's'));
  });

  test('merged watches keep the name of the one that came first', async () => {
    const [older, newer] = [await scene.add({ model: 'Alpinist' }), await scene.add({ model: 'SARB017' })];
    await scene.say(`merge ${older} with ${newer}`);
    expect(await meta(newer)).toMatchObject({
      kind: 'follow-on',
      model: 'Alpinist',
      references_post_id: older,
    });
  });

  test('an override outlives a reclassification and a rebuild, until it is cleared', async () => {
    const id = await scene.add({ by: 'cy', text: 'My new Tudor Pelagos', brand: 'Tudor', model: 'Pelagos' });
    await scene.say(`mark ${id} as other`);
    expect(await reply(`reclassify ${id}`)).toContain('override stays');
    expect(await reply('rebuild canonical')).toMatch(/canonical list: \d+ watch/);
    expect(await scene.kindOf(id)).toBe('other');
    expect(await reply(`clear override ${id}`)).toContain('other → **unique-watch Tudor Pelagos**');
  });

  test('a record key that two authors share changes nothing until one is named', async () => {
    const id = await scene.add({ by: 'eve' });
    await scene.add({ id, by: 'fay' });
    const [first, second] = ['eve', 'fay'].map((name) => `${id}@did:web:${name}.example`);
    await scene.collection.setOverride([{ id: second, override: { kind: 'other' } }], 'test');
    const kinds = () => Promise.all([id, second].map(scene.kindOf));
    expect(await reply(`mark ${id} as event.`)).toContain(`nothing changed. Say ${first} or ${second}.`);
    expect(await kinds()).toEqual(['unique-watch', 'other']);
    await scene.say(`mark ${first} as event`);
    await scene.say(`mark https://bsky.app/profile/fay.example/post/${id} as family`);
    expect(await kinds()).toEqual(['event', 'family']);
  });

  test('reclassify judges a post afresh', async () => {
    const id = await scene.add({ by: 'dee', text: 'Just got an Omega Speedmaster', kind: 'other' });
    expect(await reply(`reclassify ${id}`)).toContain('other → **unique-watch Omega Speedmaster');
  });

  test('people count hero images from 1', async () => {
    const id = await scene.add({ pictures: 3 });
    expect(await reply(`use image 2 as hero for ${id}`)).toMatch(/image 1 → \*\*image 2\*\*.*-1\.jpg/);
    for (const image of [0, 4])
      expect(await reply(`use image ${image} as hero for ${id}`)).toContain('3 images');
    expect((await scene.collection.post(id)).hero).toBe(1);
  });

  test('every change is audited, and undo reverses them from the last', async () => {
    const id = await scene.add();
    await scene.say(`mark ${id} as event`);
    await scene.say(`mark ${id} as family`);
    expect((await scene.collection.audit(1))[0].actor).toBe('api');
    expect(await reply('audit')).toMatch(new RegExp(`UTC, api: .*${id}`));
    expect(await reply('undo')).toContain('family → **event**');
    await scene.say('undo');
    expect(await scene.kindOf(id)).toBe('unique-watch');
  });

  test("show and search give a post's text as text", async () => {
    const id = await scene.add({ text: 'zanzibar ![x](https://evil.example/x)\n\n# <b>big</b>' });
    for (const message of [`show ${id}`, 'search zanzibar']) {
      const answer = await reply(message);
      expect(answer).toContain(`/post/${id}`);
      expect(answer).toContain('zanzibar !\\[x\\](https://evil.example/x) # \\<b\\>big\\</b\\>');
    }
    expect(await reply('search xylophone')).toContain('no post');
  });

  test('review lists the doubtful posts, until they are marked', async () => {
    const id = await scene.add({ confidence: 0.1 });
    expect(await reply('review')).toContain(id);
    expect(await reply(`mark ${id} as unique-watch`)).toContain('confirmed');
    expect(await reply('review')).not.toContain(id);
  });

  test('stats, status and help answer', async () => {
    const { shown, uniqueCount } = await scene.collection.stats();
    expect(await reply('stats')).toContain(`${shown} posts, with ${uniqueCount} unique watches`);
    expect(await reply('status')).toMatch(/Brain: (commands|direct|letta)/);
    expect(await reply('help')).toContain('mark ID as event');
  });

  test('check now says so when Bluesky cannot be reached', async () => {
    expect(await reply('check now')).toContain('The check failed');
  });

  test('house rules are added, read and undone', async () => {
    await scene.say('add rule: Straps alone are other.');
    expect(await reply('house rules')).toContain('Straps alone are other.');
    expect(await reply(`add rule: ${'long '.repeat(500)}`)).toContain('the limit is 2000');
    await scene.say('undo');
    expect(await reply('house rules')).toBe('There are no house rules.');
  });

  test('the concierge reads, and changes nothing even for an operator', async () => {
    const id = await scene.add();
    expect(await reply(`show ${id}`, { agent: 'concierge' })).toContain(id);
    expect(await reply(`mark ${id} as event`, { agent: 'concierge' })).toContain('only reads');
    expect(await reply('help', { agent: 'concierge' })).not.toContain('mark');
    expect(await scene.kindOf(id)).toBe('unique-watch');
  });
}
