import { expect, test } from 'vitest';
import { setUpBrain, step } from '../../support/brain.ts';
import { startLetta } from '../../support/letta.ts';
import { NOWHERE } from '../../support/product.ts';
import { agentFileCases, agentsCommand, fileWith } from './agent-file-cases.ts';

const rig = setUpBrain((model) => startLetta({ model }));
const withRules = (value, name = 'lettabot') => ({
  agents: [{ name, block_ids: ['block-0'], messages: [] }],
  blocks: [{ id: 'block-0', label: 'house_rules', value }],
});

agentFileCases(rig);

test('with no model, memory alone is imported and exported', async () => {
  const { stdout } = await agentsCommand(
    rig,
    {},
    'import',
    fileWith(JSON.stringify(JSON.stringify(withRules('No quartz.')))),
  );
  expect(stdout).toContain('Replaced the shared memory: house_rules.');
  const exported = JSON.parse((await agentsCommand(rig, {}, 'export', 'concierge')).stdout);
  expect(exported.agents[0].name).toBe('concierge');
  expect(exported.blocks).toMatchObject([{ label: 'house_rules', value: 'No quartz.' }]);
});

test.each([
  ['is cut short', '{"agents": [', {}, /is not JSON/],
  ['holds no agent', { agents: [], blocks: [] }, {}, /is not an Agent File \(agents/],
  ['names an unknown agent', withRules('New.', 'Loop'), {}, /Agent not found: Loop.*--as/],
  ['has too long a block', withRules('x'.repeat(5000)), {}, /the limit is/],
  ['cannot reach Letta', withRules('New.'), { LETTA_BASE_URL: NOWHERE }, /did not answer/],
])('an import that %s says so and changes nothing', async (_why, content, env, message) => {
  await step(rig.open(), 'before');
  const { code, stderr } = await agentsCommand(
    rig,
    { ...rig.server.env, ...env },
    'import',
    fileWith(content),
  );
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
  expect((await agentsCommand(rig, {}, 'export')).stdout).not.toMatch(/New\.|xxx/);
  await step(rig.open(), 'after');
  expect(rig.heard()[0]).toBe('user: before');
});
