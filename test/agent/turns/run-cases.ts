import { expect, test } from 'vitest';
import { byTopic, call, gate, textOf } from '../../support/operator.ts';

export function runCases(scene) {
  test('a run goes on when its client leaves, and resumes from any cursor', async () => {
    const model = gate();
    scene.model.script = byTopic({ Count: [call('getStats'), model.step] });
    const leaving = new AbortController();
    const response = await scene.product.gateway('/v1/chat/completions', {
      json: { stream: true, messages: [{ role: 'user', content: 'Count' }] },
      signal: leaving.signal,
    });
    const id = response.headers.get('x-run-id');
    await model.reached;
    leaving.abort();
    const resumed = scene.events(id, 2);
    model.release('Quite a few posts.');

    const all = await scene.events(id);
    expect(all.map((event) => [event.run_id, event.seq_id])).toEqual(all.map((_, index) => [id, index + 1]));
    expect(textOf(all)).toBe('Quite a few posts.');
    expect(await resumed).toEqual(all.slice(2));
    for (const cursor of all.keys())
      expect(await scene.events(id, cursor + 1)).toEqual(all.slice(cursor + 1));
    expect(await scene.get(`/v1/runs/${id}/steps`)).toMatchObject([
      { tool_calls: [{ name: 'getStats' }], tool_returns: [{ status: 'success' }] },
      { content: 'Quite a few posts.', tool_calls: [] },
    ]);
  });

  test('messages sent at once take their turns in order, each with its own answer', async () => {
    const first = gate();
    scene.model.script = byTopic({ First: [first.step], Second: ['Two.'], Third: ['Three.'] });
    const ids = [await scene.begin('First'), await scene.begin('Second'), await scene.begin('Third')];
    await first.reached;
    expect((await scene.get('/v1/runs?status=created')).map(({ id }) => id).sort()).toEqual(
      ids.slice(1).sort(),
    );
    first.release('One.');
    expect(await Promise.all(ids.map((id) => scene.events(id).then(textOf)))).toEqual([
      'One.',
      'Two.',
      'Three.',
    ]);
  });

  test('a command passes a turn that waits for the model, which hears of it afterwards', async () => {
    const [post, model] = [await scene.add(), gate()];
    scene.model.script = byTopic({ Dawdle: [model.step] });
    const waiting = await scene.begin('Dawdle');
    await model.reached;
    expect((await scene.say(`mark ${post} as family`)).reply).toContain('→ **family');
    expect((await scene.say('status')).reply).toContain('Brain:');
    expect((await scene.run(waiting)).status).toBe('running');
    model.release('Done.');
    await scene.events(waiting);
    await scene.say('Hello');
    expect(scene.model.requests.at(-1).messages.at(-1).text).toContain(`mark ${post} as family`);
  });

  test('a cancelled run does nothing more, and the next message works', async () => {
    const [post, model] = [await scene.add(), gate()];
    scene.model.script = byTopic({
      Dawdle: [model.step],
      Tidy: [call('setOverride', { ids: [post], kind: 'family' })],
    });
    const [running, queued] = [await scene.begin('Dawdle'), await scene.begin('Tidy up')];
    await model.reached;
    for (const id of [queued, running]) {
      expect((await (await scene.post(`/v1/runs/${id}/cancel`)).json()).status).toBe('cancelled');
    }
    model.release(call('setOverride', { ids: [post], kind: 'event' }));
    expect((await scene.say('Hello')).reply).toBe('Noted.');
    expect(await scene.kindOf(post)).toBe('unique-watch');
  });

  test('after kill -9 the run fails plainly, an approval still waits, and the next message works', async () => {
    const [marked, doomed] = await scene.addMany(2);
    const model = gate();
    scene.model.script = byTopic({
      Work: [call('setOverride', { ids: [marked], kind: 'event' }), model.step],
    });
    await scene.say(`remove ${doomed}`);
    const id = await scene.begin('Work');
    await model.reached;
    await scene.killAndRestart();
    model.release(call('getStats'));

    expect((await scene.say('Hello')).reply).toBe('Noted.');
    expect(await scene.run(id)).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('interrupted'),
    });
    expect(textOf(await scene.events(id))).toContain(marked);
    await scene.say('approve');
    expect(await scene.kindOf(doomed)).toBe('gone');
  });
}
