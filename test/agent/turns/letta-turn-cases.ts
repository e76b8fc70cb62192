import { expect, test } from 'vitest';
import { byTopic, call } from '../../support/operator.ts';
import { startProxy } from '../../support/proxy.ts';
import { turnCases } from './turn-cases.ts';

/** The turn cases, and a bad network between the product and the Letta that `connect(model)` gives. */
export function lettaTurnCases(connect) {
  let proxy;
  const scene = turnCases(async (model) => {
    const letta = await connect(model);
    proxy = await startProxy(letta.url);
    return { env: { ...letta.env, LETTA_BASE_URL: proxy.url }, stop: () => proxy.stop().then(letta.stop) };
  });

  test("a turn resumes Letta's stream wherever it breaks, and makes its change once", async () => {
    const id = await scene.add();
    scene.model.requests = [];
    scene.model.script = byTopic({
      Resume: [call('setOverride', { ids: [id], kind: 'event' }), 'alpha bravo charlie'],
    });
    proxy.requests.length = 0;
    proxy.cutAfter('approval_request_message');
    proxy.cutAfter('bravo');

    expect((await scene.say('Resume')).reply).toMatch(/^alpha bravo charlie\n/);
    expect(proxy.requests.filter((line) => line.endsWith('/stream'))).toHaveLength(2);
    expect(scene.model.requests).toHaveLength(2);
    const audit = await scene.get('/api/v1/audit');
    expect(audit.filter(({ summary }) => summary.includes(id))).toHaveLength(1);
  });

  test("reasoning is in the run's events, and not in the reply", async () => {
    scene.model.script = () => ({ reasoning: 'Let me think.', text: 'A diver.' });
    const { reply, runId } = await scene.say('What is it?');
    expect(reply).toBe('A diver.');
    expect(await scene.events(runId)).toContainEqual(expect.objectContaining({ reasoning: 'Let me think.' }));
  });
}
