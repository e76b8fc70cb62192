import { afterEach, expect, test, vi } from 'vitest';
import { createLogger } from '../../cli/log.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { scratchFolder } from '../support/product.ts';

afterEach(() => vi.restoreAllMocks());

function logged(env, write) {
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  write(createLogger(loadSettings(env, scratchFolder())));
  return stderr.mock.calls.map(([line]) => line);
}

test('a line is JSON with a time, a level and a message', () => {
  const lines = logged({ LOG_FORMAT: 'json' }, (logger) => {
    logger.debug('Unseen.');
    logger.info({ posts: 2 }, 'Stored.');
  });
  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(lines.map(JSON.parse)).toEqual([{ level: 'info', time, posts: 2, msg: 'Stored.' }]);
});

test('no secret reaches a line, in its message, its fields or an error', () => {
  const env = { OPENAI_API_KEY: 'sk-"quoted"-key', REDIS_URL: 'redis://:p%40ssw0rd-1@127.0.0.1:9' };
  const err = Object.assign(new Error('Refused p@ssw0rd-1'), { headers: { cookie: 'a-session' } });
  const [line] = logged({ ...env, LOG_FORMAT: 'json' }, (logger) =>
    logger.error({ err, url: env.REDIS_URL }, `Tried ${env.OPENAI_API_KEY}.`),
  );
  expect(JSON.parse(line)).toMatchObject({ msg: 'Tried [hidden].', err: { message: 'Refused [hidden]' } });
  expect(line).not.toMatch(/ssw0rd|quoted|a-session/);
});

test("a stranger's words cannot steer the terminal or forge a line", () => {
  const [line] = logged({ LOG_FORMAT: 'text' }, (logger) => logger.warn('Bad \u001b[2Jpost\n12:00:00 info'));
  expect(line).toMatch(/^\d\d:\d\d:\d\d warn {2}Bad {2}\[2Jpost 12:00:00 info\n$/);
});
