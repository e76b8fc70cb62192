import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { packagePath } from '../lib/base/package-root.ts';
import { reportFailure } from './output.ts';

/** Each is a file in commands/ that exports `command`. `--help` lists them in this order. */
const COMMANDS = [
  'start',
  'chat',
  'operators',
  'agents',
  'doctor',
  'login',
  'backfill',
  'backfill-facets',
  'query-post',
  'bluesky',
  'classify',
  'eval',
  'classify-existing',
  'apply-overrides',
  'watch-stats',
  'set-override',
  'fetch-prices',
  'moderation',
  'export',
  'import',
  'reindex',
  'migrate',
];

/** Runs one command. The exit code is 0 for success, 1 for a failure and 2 for a wrong call. */
async function run(args: string[]): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const program = new Command('wristcheck')
    .description(description)
    .version(version)
    .enablePositionalOptions();
  // Only the command that was named is loaded, so that it starts fast. Help and suggestions need them all.
  const named = COMMANDS.filter((name) => name === args[0]);
  for (const name of named.length > 0 ? named : COMMANDS) program.addCommand(await load(name));
  throwInsteadOfExiting(program);

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    reportFailure(error);
    process.exitCode = 1;
  }
}

async function load(name: string): Promise<Command> {
  const module: { command: Command } = await import(`./commands/${name}.ts`);
  return module.command;
}

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride().showHelpAfterError('Add --help for the usage.');
  for (const subcommand of command.commands) throwInsteadOfExiting(subcommand);
}

// A reader such as `head` may close the pipe early. That is not a failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

await run(process.argv.slice(2));
