import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { readAgentFile } from '../../../agent/brains/agent-file.ts';
import { classifierModel } from '../../../agent/brains/choose.ts';
import { lettaBrain } from '../../../agent/brains/letta/brain.ts';
import { lettaServer } from '../../../agent/brains/letta/server.ts';
import { lettaSetup } from '../../../agent/brains/letta/setup.ts';
import { heldReply, PROFILE, step } from '../../support/brain.ts';
import { lettaClient } from '../../support/letta/client.ts';
import { replies } from '../../support/model.ts';
import { startProxy } from '../../support/proxy.ts';

const RULES = { memory: [{ label: 'house_rules', value: 'No quartz.' }] };
const CONCIERGE = { ...PROFILE, name: 'concierge', readOnly: true };
const SEND = /^POST \/v1\/conversations\/.*\/messages$/;

/** What the Letta brain does about Letta, on the stand-in and on the real server. `rig` is from `setUpBrain`. */
export function lettaBrainCases(rig) {
  const client = () => lettaClient(rig.server);
  async function agentsNamed(name = 'lettabot') {
    const include = ['agent.tags', 'agent.tools', 'agent.blocks'];
    return (await client().agents.list({ tags: [`wristcheck:#${rig.hashtag}:${name}`], include })).items;
  }
  const adopting = (name, id, env) =>
    rig.open(env, { 'lettabot.yaml': `agents:\n  - name: ${name}\n    id: ${id}\n` });

  const network = {};
  beforeEach(async () => {
    network.proxy = await startProxy(rig.server.url);
  });
  afterEach(() => network.proxy.stop());
  const behindProxy = () => rig.open({ LETTA_BASE_URL: network.proxy.url });

  describe('the agent', () => {
    test('replicas that start together make one agent and one block', async () => {
      await Promise.all(
        ['a', 'b', 'c'].map((conversation) => step(rig.open(), 'hi', { conversation, ...RULES })),
      );
      const agents = await agentsNamed();
      expect(agents).toHaveLength(1);
      expect(agents[0].blocks).toMatchObject(RULES.memory);
      for (const { system } of rig.model.requests) expect(system).toContain('No quartz.');
    });

    test('it is found again with its history when Redis is lost', async () => {
      await step(rig.open(), 'first', RULES);
      await rig.redis.client.flushall();
      await step(rig.open(), 'second', RULES);
      expect(await agentsNamed()).toHaveLength(1);
      expect(rig.heard()).toEqual(['user: first', 'assistant: Done.', 'user: second']);
    });

    test('an outage makes no second agent', async () => {
      await step(behindProxy(), 'first');
      network.proxy.down = true;
      await expect(step(behindProxy(), 'during')).rejects.toThrow(/Letta at .* did not answer/);
      network.proxy.down = false;
      await step(behindProxy(), 'after');
      expect(await agentsNamed()).toHaveLength(1);
    });

    test('a lost answer to its creation makes no second agent', async () => {
      network.proxy.loseAnswer(/^POST \/v1\/agents\/$/);
      await expect(step(behindProxy(), 'first')).rejects.toThrow(/did not answer/);
      await step(behindProxy(), 'second');
      expect(await agentsNamed()).toHaveLength(1);
    });

    test("someone else's agent of the same name is left alone", async () => {
      const theirs = await client().agents.create({
        name: 'lettabot',
        model: rig.server.handles[0],
        system: 'Theirs.',
      });
      await step(rig.open(), 'hi');
      expect((await client().agents.retrieve(theirs.id)).system).toBe('Theirs.');
      expect(await agentsNamed()).toHaveLength(1);
    });

    test('an agent, conversation or block that was deleted in Letta is made again', async () => {
      const brain = rig.open();
      await step(brain, 'one', RULES);
      const [agent] = await agentsNamed();
      const [conversation] = await client().conversations.list({ agent_id: agent.id });
      await client().conversations.delete(conversation.id);
      await client().blocks.delete(agent.blocks[0].id);
      await step(brain, 'two', RULES);
      expect(rig.heard()).toEqual(['user: two']);
      await client().agents.delete(agent.id);
      await step(brain, 'three', RULES);
      expect(rig.heard()).toEqual(['user: three']);
      for (const { system } of rig.model.requests) expect(system).toContain('No quartz.');
    });

    test('agents share one read-only block, and an edit made in Letta is put right', async () => {
      await step(rig.open(), 'hi', RULES);
      const [block] = (await agentsNamed())[0].blocks;
      await client().blocks.update(block.id, { value: 'Anything goes.', read_only: false });
      await step(rig.open(), 'hi', { ...RULES, agent: CONCIERGE });
      expect((await agentsNamed('concierge'))[0].blocks).toMatchObject([
        { id: block.id, value: 'No quartz.', read_only: true },
      ]);
    });

    test('a concierge that was once given the notes loses them, and other agents keep them', async () => {
      const memory = [{ label: 'notes', value: 'The safe is behind the clock.' }];
      await step(rig.open(), 'hi', { memory });
      await step(rig.open(), 'hi', { memory, agent: CONCIERGE });
      await step(rig.open(), 'hi', { memory: [], agent: CONCIERGE });
      expect(rig.model.requests.at(-1).system).not.toContain('behind the clock');
      expect((await agentsNamed())[0].blocks).toMatchObject(memory);
    });

    test('the concierge has no server tool, even after one is attached in Letta', async () => {
      await step(rig.open(), 'hi');
      await step(rig.open(), 'hi', { agent: CONCIERGE });
      const [[main], [concierge]] = [await agentsNamed(), await agentsNamed('concierge')];
      await client().agents.update(concierge.id, { tool_ids: main.tools.map((tool) => tool.id) });
      await step(rig.open(), 'hi', { agent: CONCIERGE });
      expect(rig.model.requests.map((request) => request.tools)).toEqual([
        ['conversation_search', 'stats'],
        ['stats'],
        ['stats'],
      ]);
    });

    test('an agent named by id keeps its own prompt, memory and tools, and gains ours', async () => {
      const memory_blocks = [{ label: 'human', value: 'Ann likes divers.' }];
      const { id } = await client().agents.create({
        model: rig.server.handles[0],
        system: 'Theirs.',
        memory_blocks,
      });
      await step(adopting('lettabot', id), 'hi', RULES);
      const [{ system, tools }] = rig.model.requests;
      for (const text of ['Theirs.', 'Ann likes divers.', 'No quartz.', PROFILE.instructions])
        expect(system).toContain(text);
      expect(tools).toContain('memory_insert');
      expect(await agentsNamed()).toEqual([]);
    });

    test('an id is refused when it is unknown, gives strangers tools, or would lose a block', async () => {
      for (const id of ['agent-00000000-0000-4000-8000-000000000000', 'nope']) {
        await expect(step(adopting('lettabot', id), 'hi')).rejects.toThrow(`Letta has no agent ${id}.`);
      }
      const memory_blocks = [{ label: 'house_rules', value: 'Mine.' }];
      const { id } = await client().agents.create({ model: rig.server.handles[0], memory_blocks });
      await expect(step(adopting('concierge', id), 'hi', { agent: CONCIERGE })).rejects.toThrow(
        /may have no tools/,
      );
      await expect(step(adopting('lettabot', id), 'hi', RULES)).rejects.toThrow(/would overwrite/);
      expect(rig.model.requests).toEqual([]);
    });

    test('a wrong password or model names its setting, and a corrected one works at once', async () => {
      await expect(step(rig.open({ LETTA_API_KEY: 'wrong' }), 'hi')).rejects.toThrow(/refused LETTA_API_KEY/);
      const bare = rig.model.models[0];
      await expect(step(rig.open({ LETTA_MODEL: `openai/${bare}` }), 'hi')).rejects.toThrow(
        /Check LETTA_MODEL/,
      );
      await expect(step(rig.open({ LETTA_MODEL: 'gpt-none' }), 'hi')).rejects.toThrow(
        /Name one of: .*openai-proxy\//,
      );
      expect((await step(rig.open({ LETTA_MODEL: bare }), 'hi')).text).toBe('Done.');
    });
  });

  describe('a run', () => {
    test('a stream that breaks twice is resumed, with no word lost or repeated', async () => {
      rig.model.script = () => 'alpha bravo charlie delta echo';
      network.proxy.cutAfter('bravo');
      network.proxy.cutAfter('echo');
      expect((await step(behindProxy(), 'hi')).text).toBe('alpha bravo charlie delta echo');
      expect(network.proxy.requests.filter((line) => line.endsWith('/stream'))).toHaveLength(2);
      expect(rig.model.requests).toHaveLength(1);
    });

    test('a message or result whose answer is lost is sent again, and runs once', async () => {
      rig.model.script = replies({ calls: [{ name: 'stats' }] }, 'Three.');
      const brain = behindProxy();
      network.proxy.loseAnswer(SEND);
      const { calls } = await step(brain, 'how many?');
      network.proxy.loseAnswer(SEND);
      expect((await step(brain, [[calls[0], '3']])).text).toBe('Three.');
      expect(network.proxy.requests.filter((line) => SEND.test(line))).toHaveLength(4);
      expect(rig.model.requests).toHaveLength(2);
    });

    test('a run that nobody follows any more does not block its conversation', async () => {
      const held = heldReply('Too late.');
      rig.model.script = held.script;
      const cancel = new AbortController();
      const abandoned = step(behindProxy(), 'slow', { signal: cancel.signal }).catch(() => undefined);
      await expect.poll(() => rig.model.requests).toHaveLength(1);
      network.proxy.down = true;
      cancel.abort();
      await abandoned;

      rig.model.script = () => 'Here.';
      expect((await step(rig.open(), 'next')).text).toBe('Here.');
      held.release();
    });

    test('a run that says nothing is given up and cancelled', async () => {
      const held = heldReply('Too late.');
      rig.model.script = held.script;
      const deps = rig.deps();
      const brain = lettaBrain(lettaServer(lettaSetup(deps.settings, deps.redis)), deps.logger, 5000);
      await expect(step(brain, 'slow')).rejects.toThrow(/said nothing for 5 s/);
      const agent_id = (await agentsNamed())[0].id;
      await expect.poll(async () => (await client().runs.list({ agent_id, active: true })).items).toEqual([]);
      held.release();
    });

    test('a call that Letta streamed and then dropped is not made', async () => {
      const { id } = await client().agents.create({
        model: rig.server.handles[0],
        parallel_tool_calls: false,
      });
      rig.model.script = replies(
        { calls: [{ name: 'stats', arguments: { n: 1 } }, { name: 'stats' }] },
        'One.',
      );
      const brain = adopting('lettabot', id);
      const { calls } = await step(brain, 'how many?');
      expect(calls).toMatchObject([{ arguments: '{"n":1}' }]);
      expect((await step(brain, [[calls[0], '3']])).text).toBe('One.');
    });

    test("of a step that calls one of Letta's tools and one of ours, only ours is given to run", async () => {
      const search = { name: 'conversation_search', arguments: { query: 'divers' } };
      rig.model.script = replies({ calls: [search, { name: 'stats' }] }, 'Three.');
      const brain = rig.open();
      const { calls } = await step(brain, 'how many?');
      expect(calls).toMatchObject([{ name: 'stats' }]);
      expect((await step(brain, [[calls[0], '3']])).text).toBe('Three.');
      expect(rig.model.requests.at(-1).messages.filter(({ role }) => role === 'tool')).toHaveLength(2);
    });

    test('a model that keeps calling a tool that it was not given is stopped', async () => {
      rig.model.script = () => ({ calls: [{ name: 'remove' }] });
      await expect(step(rig.open(), 'hi')).rejects.toThrow(/without an answer \(max_steps\)/);
      expect(rig.model.requests).toHaveLength(4);
    });
  });

  describe('routes that Letta Cloud retires', () => {
    const rules = (value) => ({ memory: [{ label: 'house_rules', value }] });
    const { signal } = new AbortController();

    test('without blocks, memory is in the prompt, and outranks a block from before', async () => {
      await step(behindProxy(), 'one', RULES);
      network.proxy.retired = /blocks/;
      await step(behindProxy(), 'two', rules('No gold.'));
      expect(rig.model.requests[1].system).toMatch(/newer than any memory block.*No gold\./s);
      await step(behindProxy(), 'three', { ...rules('No steel.'), agent: CONCIERGE });
      expect(rig.model.requests[2].system).toContain('No steel.');
    });

    test('an agent whose prompt is not ours to change gets memory with its message', async () => {
      const { id } = await client().agents.create({ model: rig.server.handles[0], system: 'Theirs.' });
      network.proxy.retired = /blocks/;
      await step(adopting('lettabot', id, { LETTA_BASE_URL: network.proxy.url }), 'hi', RULES);
      expect(rig.heard()).toEqual([expect.stringMatching(/No quartz\..*Keep the collection\..*hi$/s)]);
    });

    test("without an agent's messages, each of the classifier's questions has a conversation, which is deleted", async () => {
      network.proxy.retired = /^POST \/v1\/agents\/.*\/messages$/;
      const model = classifierModel(rig.deps({ LETTA_BASE_URL: network.proxy.url }));
      for (const text of ['one', 'two']) {
        expect((await model.complete({ system: 'Judge.', messages: [{ role: 'user', text }] })).text).toBe(
          'Done.',
        );
        expect(rig.heard()).toEqual([`user: ${text}`]);
      }
      const [{ id }] = await agentsNamed('wristcheck-classifier');
      expect(await client().conversations.list({ agent_id: id })).toEqual([]);
    });

    test('without agent files, an export is made from the messages, and an import changes nothing', async () => {
      network.proxy.retired = /export|import/;
      const brain = behindProxy();
      await step(brain, 'hello');
      const source = { agent: PROFILE, conversation: 'shared', ...RULES };
      const { messages } = readAgentFile(JSON.stringify(await brain.exportAgent(source)), 'agent.af');
      expect(messages.map(({ text }) => text)).toEqual(['hello', 'Done.']);
      expect(await brain.importAgent(source, { blocks: [], messages })).toBe(false);
      expect(await agentsNamed()).toHaveLength(1);
    });

    test('a full check finds each that a turn needs, and makes nothing', async () => {
      network.proxy.retired = /blocks|export|import|recompile/;
      await behindProxy().check(signal, [PROFILE]);
      for (const route of [SEND, /^POST \/v1\/conversations\/$/, /^GET \/v1\/agents\/./]) {
        network.proxy.retired = route;
        await expect(behindProxy().check(signal, [PROFILE])).rejects.toThrow(/lacks a route.*deprecated/);
      }
      expect([await agentsNamed(), rig.model.requests]).toEqual([[], []]);
    });
  });

  describe("the classifier's model", () => {
    const ask = (model, text, ...pictureUrls) =>
      model.complete({ system: 'Judge.', messages: [{ role: 'user', text, pictureUrls }] });

    test('it needs no second key, and each question comes alone and without tools', async () => {
      const model = classifierModel(rig.deps());
      const answers = await Promise.all([
        ask(classifierModel(rig.deps()), 'other replica'),
        ...[...'abcdef'].map((text) => ask(model, text)),
      ]);
      await ask(model, 'three');
      expect(rig.model.requests.map(({ messages }) => messages.length)).toEqual(Array(8).fill(1));
      expect(answers[0]).toMatchObject({ text: 'Done.', usage: { outputTokens: 2 } });
      expect(rig.model.requests.at(-1)).toMatchObject({
        system: 'Judge.',
        tools: [],
        messages: [{ text: 'three' }],
      });
      expect(model.name).toBe(rig.server.handles[0]);
      expect(await agentsNamed('wristcheck-classifier')).toHaveLength(1);
    });

    test('a picture reaches the model, and is not carried into the next question', async () => {
      const picture = 'data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';
      const model = classifierModel(rig.deps());
      await ask(model, 'one', picture);
      expect((await ask(model, 'two', picture)).text).toBe('Done.');
      expect(rig.model.requests.at(-1)).toMatchObject({
        system: 'Judge.',
        tools: [],
        messages: [{ text: 'two', pictureUrl: picture }],
      });
    });

    test('it follows WATCH_CLASSIFIER_MODEL, and recovers from a failure', async () => {
      await ask(classifierModel(rig.deps()), 'one');
      const model = classifierModel(rig.deps({ WATCH_CLASSIFIER_MODEL: rig.model.models[1] }));
      rig.model.fault = 'error';
      await expect(ask(model, 'two')).rejects.toMatchObject({ fault: 'unavailable' });
      rig.model.fault = undefined;
      await ask(model, 'three');
      expect(rig.model.requests.at(-1).model).toBe(rig.model.models[1]);
    });
  });
}
