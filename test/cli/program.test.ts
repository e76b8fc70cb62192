import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { packagePath } from '../../lib/base/package-root.ts';
import { productEnv, runCli, scratchFolder } from '../support/product.ts';

const commands = readdirSync(packagePath('cli/commands')).flatMap(
  (file) => /(.*)\.ts$/.exec(file)?.[1] ?? [],
);
const { version, scripts } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));

test('--help and docs/commands.md list every command', async () => {
  const { code, stdout } = await runCli(['--help'], { bin: 'wristcheck' });
  const page = readFileSync(packagePath('docs/commands.md'), 'utf8');
  expect(code).toBe(0);
  expect(commands.filter((name) => !new RegExp(`^  ${name}[ |]`, 'm').test(stdout))).toEqual([]);
  expect(commands.filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

test('every npm script that runs a command names one that exists', () => {
  const named = Object.values(scripts).flatMap((script) => /wristcheck\.js (\S+)/.exec(script)?.[1] ?? []);
  expect(commands).toEqual(expect.arrayContaining(named));
});

test('--version prints the version and nothing else', async () => {
  expect(await runCli(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test.each([
  [[], /Usage: wristcheck/],
  [['strat'], /Did you mean start/],
  [['start', '--role', 'both'], /choices are web, agent/],
  [['doctor', '--loud'], /unknown option/],
])('%j is a wrong call: exit 2, and nothing on standard output', async (args, message) => {
  expect(await runCli(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});

test('an npm script works where the user stands, and honours a --dry-run that npm kept', async () => {
  const cwd = scratchFolder();
  const call = [
    '--prefix',
    packagePath(),
    '--no-update-notifier',
    'run',
    '-s',
    'apply-overrides',
    '--dry-run',
  ];
  const { stdout } = await promisify(execFile)('npm', [...call, '--', '--json'], { cwd, env: productEnv() });
  expect(JSON.parse(stdout)).toMatchObject({ dryRun: true });
  expect(existsSync(join(cwd, 'data/redis'))).toBe(true);
});
