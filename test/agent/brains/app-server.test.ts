import { expect, onTestFinished, test } from 'vitest';
import { startAppServer } from '../../support/app-server.ts';
import { setUpBrain, step } from '../../support/brain.ts';
import { appServerCases } from './app-server-cases.ts';

const rig = setUpBrain(startAppServer);
appServerCases(rig);

test.each([
  [{ letta_code_version: '0.9.30' }, /is Letta Code 0\.9\.30.*Install 0\.32\.18/],
  [{ protocol_version: 2 }, /with protocol 2/],
  [{ backend: 'api' }, /--backend local/],
])('a server that says %j gets no turn', async (info, message) => {
  const other = await startAppServer(rig.model);
  onTestFinished(other.stop);
  Object.assign(other.info, info);
  await expect(step(rig.open(other.env), 'hi')).rejects.toThrow(message);
  expect(rig.model.requests).toEqual([]);
});

test('ws:// for a server of another kind says to use http://', async () => {
  const brain = rig.open({ LETTA_BASE_URL: rig.model.origin.replace('http', 'ws') });
  await expect(step(brain, 'hi')).rejects.toThrow(/does not answer like an App Server.*http:\/\//);
});
