import { chmodSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { apiKeyFile, loadApiKey, readApiKey } from '../../../lib/config/api-key.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { scratchFolder } from '../../support/product.ts';

const settingsWith = (files, env = {}) => loadSettings(env, scratchFolder(files));
const modeOf = (settings) => statSync(apiKeyFile(settings)).mode & 0o777;

test('the first run makes a key that only its owner can read, and later runs keep it', () => {
  const settings = settingsWith();
  expect(readApiKey(settings)).toBeUndefined();
  const key = loadApiKey(settings);
  expect(key).toMatch(/^[0-9a-f]{64}$/);
  expect(modeOf(settings)).toBe(0o600);
  expect([loadApiKey(settings), readApiKey(settings)]).toEqual([key, key]);
});

test("LettaBot's key file is adopted, and closed to other users", () => {
  const settings = settingsWith({ 'data/lettabot-api.json': '{ "apiKey": "old-key" }' });
  chmodSync(apiKeyFile(settings), 0o644);
  expect(loadApiKey(settings)).toBe('old-key');
  expect(modeOf(settings)).toBe(0o600);
});

test('a key that is set wins over the file', () => {
  const settings = settingsWith(
    { 'data/lettabot-api.json': '{"apiKey":"old"}' },
    { LETTABOT_API_KEY: 'new' },
  );
  expect(loadApiKey(settings)).toBe('new');
});

test('a damaged key file is named, and not replaced', () => {
  const settings = settingsWith({ 'data/lettabot-api.json': '{"apiK' });
  expect(() => loadApiKey(settings)).toThrow(/lettabot-api\.json does not hold/);
});
