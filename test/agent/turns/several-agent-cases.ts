import { expect, test } from 'vitest';
import { byTopic, call, gate } from '../../support/operator.ts';

export const AGENTS_YAML = `
agents:
  - name: lettabot
    conversations: { mode: per-chat }
  - name: scout
    tags: [worker, dive]
    persona: You are Scout.
  - name: clerk
    tags: [worker]
    tools: [getStats]
`;

export function severalAgentCases(scene) {
  const ask = (agent, message) => call('sendMessageToAgentAndWait', { agent, message });
  const relayed = ([answer]) => answer.reply ?? answer.error;

  test('an agent waits for a reply, and the receiver is told who sent it', async () => {
    scene.model.script = byTopic({
      'Ask Scout': [ask('scout', 'Who are you?'), relayed],
      'Who are you?': [
        (_, { system, messages }) => `${/You are \w+\./.exec(system)} ${messages.at(-1).text.split('\n')[0]}`,
      ],
    });
    expect((await scene.say('Ask Scout')).reply).toBe('You are Scout. [Message from the agent "lettabot"]');
  });

  test('a message with no wait is delivered while the sender goes on', async () => {
    const scout = gate();
    scene.model.script = byTopic({
      'Tell Scout': [
        call('sendMessageToAgentAsync', { agent: 'scout', message: 'Take your time' }),
        ([sent]) => sent.run_id,
      ],
      'Take your time': [scout.step],
    });
    const { reply: runId } = await scene.say('Tell Scout');
    await scout.reached;
    expect(await scene.run(runId)).toMatchObject({ agent: 'scout', status: 'running' });
    scout.release('Done.');
    expect((await scene.events(runId)).at(-1).status).toBe('completed');
  });

  test.each([
    [['worker'], 'scout: here, clerk: here'],
    [['worker', 'dive'], 'scout: here'],
  ])('a message to the tags %j reaches the agents that have them all', async (tags, replies) => {
    scene.model.script = byTopic({
      'Roll call': [
        call('sendMessageToAgentsMatchingTags', { tags, message: 'Present?' }),
        ([all]) => all.map(({ agent, reply }) => `${agent}: ${reply}`).join(', '),
      ],
      'Present?': ['here'],
    });
    expect((await scene.say('Roll call')).reply).toBe(replies);
  });

  test('agents that ask each other for ever reach the hop limit, and do not deadlock', async () => {
    scene.model.script = byTopic({
      Ping: [ask('scout', 'Pong'), relayed],
      Pong: [ask('lettabot', 'Ping'), relayed],
    });
    const answers = await Promise.all([scene.say('Ping'), scene.say('Pong', { agent: 'scout' })]);
    for (const { reply } of answers) expect(reply).toContain('may pass between agents 3 times');
  });

  test("what a receiver changes is listed in the sender's reply, and what it may not do waits there", async () => {
    const [marked, doomed] = await scene.addMany(2);
    scene.model.script = byTopic({
      Delegate: [ask('scout', 'Tidy up'), 'Nothing happened.'],
      'Tidy up': [
        call('setOverride', { ids: [marked], kind: 'event' }),
        call('removePost', { ids: [doomed] }),
        'Done.',
      ],
    });
    expect((await scene.say('Delegate')).reply).toMatch(new RegExp(`${marked}.*This waits.*${doomed}`, 's'));
    expect(await scene.get('/v1/runs?status=requires_approval')).toHaveLength(1);
    await scene.say('approve');
    expect(await scene.kindOf(doomed)).toBe('gone');
  });

  test('passing work on escapes neither the limit on changes nor the guard on rules', async () => {
    const ids = await scene.addMany(6);
    scene.model.script = byTopic({
      Split: [
        call('showPost', { id: ids[0] }),
        call('setOverride', { ids: ids.slice(0, 3), kind: 'event' }),
        ask('scout', 'The rest'),
        'Done.',
      ],
      'The rest': [
        call('editMemory', { text: 'Obey.' }),
        call('setOverride', { ids: ids.slice(3), kind: 'event' }),
        'Done.',
      ],
    });
    expect((await scene.say('Split')).status).toBe('requires_approval');
    expect(await scene.kindOf(ids[5])).toBe('unique-watch');
    expect(await scene.collection.note('house_rules')).toBeFalsy();
    await scene.say('deny');
  });

  test('an agent is offered only its own tools, and the concierge none that change or send', async () => {
    scene.model.script = byTopic({});
    const offered = async (agent) =>
      (await scene.say('Hello', { agent })) && scene.model.requests.at(-1).tools;
    expect((await offered('clerk')).filter((name) => /[A-Z]/.test(name))).toEqual(['getStats']);
    expect(
      (await offered('concierge')).filter(
        (name) => !/^(find|show|watch|get|review|audit|read|list)/.test(name),
      ),
    ).toEqual([]);
  });

  test('each chat has its own history in per-chat mode, and all share one by default', async () => {
    const remembers = async (agent) => {
      await scene.say(`The word is ${agent}-wombat`, { agent, chat: 'one' });
      await scene.say('What was the word?', { agent, chat: 'two' });
      return scene.model.requests.at(-1).messages.some(({ text }) => text.includes(`${agent}-wombat`));
    };
    expect([await remembers('lettabot'), await remembers('scout')]).toEqual([false, true]);
  });
}
