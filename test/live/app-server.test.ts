import { describe, expect, test } from 'vitest';
import { appServerCases } from '../agent/brains/app-server-cases.ts';
import { turnCases } from '../agent/turns/turn-cases.ts';
import { setUpBrain, step } from '../support/brain.ts';
import { byTopic } from '../support/operator.ts';
import { startRealAppServer } from './support/app-server.ts';
import { describeLive } from './support/describe-live.ts';

describeLive("on Letta's real App Server", ['appServer'], ({ appServer }) => {
  describe('the brain', () => {
    const rig = setUpBrain((model) => startRealAppServer(appServer, model));
    appServerCases(rig);

    test('http:// in place of ws:// says so', async () => {
      const brain = rig.open({ LETTA_BASE_URL: rig.server.url.replace('ws', 'http') });
      await expect(step(brain, 'hi')).rejects.toThrow(/App Server's starts with ws:\/\//);
    });

    test('no second agent of its own ever reads a long conversation', async () => {
      const brain = rig.open();
      // By default one with a shell is started after 25 steps.
      for (let turn = 1; turn <= 30; turn++) await step(brain, `turn ${turn}`);
      expect(rig.model.requests.map(({ tools }) => tools)).toEqual(Array(30).fill(['stats']));
    });
  });

  describe('turns of the running product', () => {
    let server;
    const scene = turnCases(async (model) => (server = await startRealAppServer(appServer, model)));

    test('a conversation goes on after the server is killed and started again', async () => {
      scene.model.script = byTopic({});
      await scene.say('My favourite is the quokka');
      await server.restart();
      expect((await scene.say('Hello')).reply).toBe('Noted.');
      expect(JSON.stringify(scene.model.requests.at(-1).messages)).toContain('My favourite is the quokka');
    });
  });
});
