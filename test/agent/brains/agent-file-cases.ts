import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Memory } from '../../../agent/memory.ts';
import { openCollection } from '../../../lib/collection/collection.ts';
import { step } from '../../support/brain.ts';
import { replies } from '../../support/model.ts';
import { runCli, scratchFolder } from '../../support/product.ts';

/** Runs `wristcheck agents …` on the rig's Redis. `env` chooses the brain. */
export function agentsCommand(rig, env, ...args) {
  return runCli(['agents', ...args], {
    env: { HASHTAG_TO_WATCH: rig.hashtag, REDIS_URL: rig.redis.url, ...env },
  });
}

export function fileWith(content) {
  const path = join(scratchFolder(), 'agent.af');
  writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
  return path;
}

/** Export and import between Letta, stand-in or real, and the direct brain. `rig` is from `setUpBrain`. */
export function agentFileCases(rig) {
  const memory = () => new Memory(openCollection(rig.redis.client, ''));
  const settingsOf = (brain) =>
    brain === 'letta'
      ? rig.server.env
      : { ...rig.model.env, LETTA_BASE_URL: undefined, LETTA_API_KEY: undefined };

  test.each([
    ['letta', 'letta'],
    ['letta', 'direct'],
    ['direct', 'letta'],
    ['direct', 'direct'],
  ])('an agent exported from %s goes on in a new installation on %s', async (from, to) => {
    rig.model.script = replies({ calls: [{ name: 'stats' }] }, 'Três ⌚.');
    await memory().write('house_rules', 'No quartz.', 'ann');
    const brain = rig.open(settingsOf(from));
    const { calls } = await step(brain, 'how many?');
    await step(brain, [[calls[0], '3']]);
    await step(brain, 'a private word', { conversation: 'chat:api:bob' });
    const exported = await agentsCommand(rig, settingsOf(from), 'export');
    expect(exported.code, exported.stderr).toBe(0);
    expect(exported.stdout).not.toContain('a private word');

    await rig.redis.client.flushall();
    rig.hashtag += 'moved';
    await step(rig.open(settingsOf(to)), 'to be replaced');
    const imported = await agentsCommand(rig, settingsOf(to), 'import', fileWith(exported.stdout));
    expect(imported).toMatchObject({ code: 0, stdout: expect.stringContaining('lettabot with 2 messages') });
    expect(await memory().read('house_rules')).toBe('No quartz.');

    await step(rig.open(settingsOf(to)), 'and now?', { memory: await memory().blocks() });
    expect(rig.heard()).toEqual(['user: how many?', 'assistant: Três ⌚.', 'user: and now?']);
    expect(rig.model.requests.at(-1).system).toContain('No quartz.');
  });

  test("another program's agent brings its blocks to Letta but not its tools, and is the one found later", async () => {
    await step(rig.open(), 'to be replaced');
    const file = fileWith({
      agents: [
        {
          name: 'Loop',
          block_ids: ['block-0'],
          tool_ids: ['tool-0'],
          messages: [{ role: 'user', content: 'hello' }],
        },
      ],
      blocks: [{ id: 'block-0', label: 'human', value: 'Ann likes divers.' }],
      tools: [{ id: 'tool-0', name: 'roll_dice', source_code: 'def roll_dice(): return 4' }],
    });
    expect((await agentsCommand(rig, rig.server.env, 'import', file, '--as', 'lettabot')).code).toBe(0);
    await rig.redis.client.flushall();
    await step(rig.open(), 'again');
    const { system, tools, messages } = rig.model.requests.at(-1);
    expect(system).toContain('Ann likes divers.');
    expect(tools).toEqual(['conversation_search', 'stats']);
    expect(messages[0].text).toContain('hello');
  });
}
