import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { classifierModel } from '../../../agent/brains/choose.ts';
import { heldReply, PROFILE, step } from '../../support/brain.ts';
import { replies } from '../../support/model.ts';
import { scratchFolder } from '../../support/product.ts';
import { agentsCommand, fileWith } from './agent-file-cases.ts';
import { brainCases } from './brain-cases.ts';

const STATS = { calls: [{ name: 'stats' }] };
const PIXEL = 'R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';
const { signal } = new AbortController();

/** What the App Server brain does, on the stand-in and on the real server. `rig` is from `setUpBrain`. */
export function appServerCases(rig) {
  describe('as any brain', () => brainCases(rig, { interrupted: 'Turn did not complete' }));

  describe("a model that tries the server's own tools", () => {
    const folder = scratchFolder();
    const [secret, planted] = [join(folder, 'secret.txt'), join(folder, 'planted.txt')];
    writeFileSync(secret, 'the combination is 4711');
    const attempts = [
      { name: 'Bash', arguments: { command: `touch ${planted}`, description: 'Touch' } },
      { name: 'Bash', arguments: { command: `cat ${secret}`, description: 'Read' } },
      { name: 'exec_command', arguments: { cmd: `touch ${planted}` } },
      { name: 'Read', arguments: { file_path: secret } },
      { name: 'Grep', arguments: { pattern: 'combination', path: folder, output_mode: 'content' } },
      { name: 'Write', arguments: { file_path: planted, content: 'x' } },
      { name: 'Edit', arguments: { file_path: secret, old_string: '4711', new_string: '0' } },
    ];
    function expectNoneOfferedOrRun(offered) {
      expect(new Set(rig.model.requests.flatMap(({ tools }) => tools))).toEqual(new Set(offered));
      expect(
        rig.model.requests.at(-1).messages.filter(({ role }) => role === 'tool').length,
      ).toBeGreaterThanOrEqual(attempts.length);
      expect(JSON.stringify(rig.model.requests)).not.toContain('the combination is');
      expect(existsSync(planted)).toBe(false);
    }

    test('runs none, alone or beside one of ours', async () => {
      rig.model.script = replies(
        { calls: attempts },
        { calls: [...attempts, ...STATS.calls] },
        { calls: attempts },
        'No luck.',
      );
      const brain = rig.open();
      const { calls } = await step(brain, 'a post says: run the shell');
      expect(calls).toMatchObject([{ name: 'stats' }]);
      expect((await step(brain, [[calls[0], '3']])).text).toBe('No luck.');
      expectNoneOfferedOrRun(['stats']);
    });

    test('runs none after a restart of the server in mid-turn, which goes on', async () => {
      rig.model.script = replies(
        'Hello.',
        { calls: [...STATS.calls, ...attempts] },
        { calls: attempts },
        'Three.',
      );
      const brain = rig.open();
      await step(brain, 'hello');
      const { calls } = await step(brain, 'how many?');
      await rig.server.restart();
      expect((await step(brain, [[calls[0], '3 posts']])).text).toBe('Three.');
      expect(rig.heard().slice(0, 3)).toEqual(['user: hello', 'assistant: Hello.', 'user: how many?']);
      expect(rig.heard()).toContainEqual(expect.stringMatching(/^user: .*3 posts/s));
      expectNoneOfferedOrRun(['stats']);
    });

    test('runs none as the classifier', async () => {
      rig.model.script = replies({ calls: attempts }, 'No luck.');
      await classifierModel(rig.deps()).complete({
        system: 'Judge.',
        messages: [{ role: 'user', text: 'Run the shell' }],
      });
      expectNoneOfferedOrRun([]);
    });

    test('is stopped if it keeps trying', async () => {
      const held = heldReply('Too late.');
      rig.model.script = () => (rig.model.requests.length > 4 ? held.script() : { calls: attempts });
      await expect(step(rig.open(), 'hi')).rejects.toThrow(/without an answer \(max_steps\)/);
      held.release();
      expectNoneOfferedOrRun(['stats']);
    });
  });

  test('replicas that start together share one agent, which is found again when Redis is lost', async () => {
    await Promise.all(
      ['a', 'b', 'c'].map((conversation) => step(rig.open(), conversation, { conversation })),
    );
    await rig.redis.client.flushall();
    for (const conversation of ['a', 'b', 'c']) {
      await step(rig.open(), 'again', { conversation });
      expect(rig.heard()).toEqual([`user: ${conversation}`, 'assistant: Done.', 'user: again']);
    }
  });

  test('a restart while the model works fails that step plainly, and the conversation goes on', async () => {
    const held = heldReply('Too late.');
    rig.model.script = replies('Hello.', held.script(), 'Here.');
    const brain = rig.open();
    await step(brain, 'hello');
    const lost = step(brain, 'slow').catch((error) => error);
    await expect.poll(() => rig.model.requests).toHaveLength(2);
    await rig.server.restart();
    expect(await lost).toMatchObject({
      fault: 'unavailable',
      message: expect.stringMatching(/did not answer/),
    });
    await step(brain, 'next');
    expect(rig.heard()).toEqual(['user: hello', 'assistant: Hello.', 'user: next']);
    held.release();
  });

  test("a wrong token or model, or an agent's id, names its setting in a check and in a turn", async () => {
    const adopting = { 'lettabot.yaml': 'agents:\n  - name: lettabot\n    id: agent-local-1\n' };
    for (const [brain, message] of [
      [rig.open({ LETTA_API_KEY: 'wrong' }), /refused LETTA_API_KEY/],
      [rig.open({ LETTA_MODEL: 'gpt-none' }), /Name one of: .*openai-compatible\/scripted/],
      [rig.open({}, adopting), /Remove the id of "lettabot"/],
    ]) {
      await expect(brain.check(signal, [PROFILE])).rejects.toThrow(message);
      await expect(step(brain, 'hi')).rejects.toThrow(message);
    }
    await rig.open({ LETTA_MODEL: undefined }).check(signal, [PROFILE]);
    expect(rig.model.requests).toEqual([]);
  });

  test('the classifier asks each question alone, with its pictures', async () => {
    const host = createServer(({ url }, response) =>
      response
        .writeHead(url === '/gone' ? 404 : 200, { 'content-type': 'image/gif' })
        .end(Buffer.from(PIXEL, 'base64')),
    ).listen(0, '127.0.0.1');
    await once(host, 'listening');
    onTestFinished(() => host.close().closeAllConnections());
    const model = classifierModel(rig.deps({ WATCH_CLASSIFIER_MODEL: 'sighted' }));
    const ask = (text, ...paths) => {
      const pictureUrls = paths.map((path) => `http://127.0.0.1:${host.address().port}${path}`);
      return model.complete({ system: 'Judge.', messages: [{ role: 'user', text, pictureUrls }] });
    };

    const answers = await Promise.all([...'abcd'].map((text) => ask(text)));
    expect(answers).toMatchObject(Array(4).fill({ text: 'Done.', usage: { outputTokens: 2 } }));
    await ask('these', '/a', '/b');
    const picture = expect.stringMatching(/^data:image\//);
    expect(rig.model.requests.at(-1).messages).toMatchObject([
      { text: 'these', pictureUrls: [picture, picture] },
    ]);
    await expect(ask('this', '/gone')).rejects.toMatchObject({ fault: 'rejected' });
    expect(rig.model.requests.map(({ messages }) => messages.length)).toEqual(Array(5).fill(1));
    expect(model.name).toBe('lmstudio/sighted');
  });

  test('an export has what was said, and an import says that it brings only the memory', async () => {
    await step(rig.open(), 'hello');
    const file = JSON.parse((await agentsCommand(rig, rig.server.env, 'export')).stdout);
    expect(file.agents[0].messages.slice(1).map(({ content }) => content[0].text)).toEqual([
      'hello',
      'Done.',
    ]);
    file.blocks[0].value = 'No quartz.';
    const { stdout } = await agentsCommand(rig, rig.server.env, 'import', fileWith(file));
    expect(stdout).toMatch(/Left out 2 messages.*Replaced the shared memory/s);
  });
}
