import { Command, Option } from 'commander';
import { OPERATOR_ROLES, type Operator, Operators } from '../../agent/operators/operators.ts';
import { UserError } from '../../lib/base/errors.ts';
import { requireDid } from '../../lib/bluesky/post-link.ts';
import { did as didSchema } from '../../lib/config/values.ts';
import { openBluesky } from '../../lib/ingest/deps.ts';
import { type Deps, withDeps } from '../deps.ts';
import { report } from '../output.ts';

interface AddOptions {
  role: Operator['role'];
  did?: string;
  handle?: string;
  json?: boolean;
}

const jsonOption = (): Option => new Option('--json', 'print the result as JSON');

/** Either option takes either form, or the profile's link. */
async function accountOf(given: string, deps: Deps): Promise<string> {
  const account = given.trim().replace(/^https:\/\/bsky\.app\/profile\/([^/?#]+)\/?$/, '$1');
  if (account.startsWith('did:') && !didSchema.safeParse(account).success)
    throw new UserError(`${account} is not a DID. One looks like did:plc:abc123.`);
  return requireDid(openBluesky(deps), account);
}

export const command = new Command('operators').description('add, list or revoke owners and moderators');

command
  .command('add')
  .description('give a person a role and a key of their own')
  .argument('<name>', 'what the audit log calls them')
  .addOption(new Option('--role <role>', 'what they may do').choices(OPERATOR_ROLES).makeOptionMandatory())
  .addOption(new Option('--handle <handle>', 'their Bluesky account, whose mentions become orders'))
  .addOption(new Option('--did <did>', 'the same, by DID').conflicts('handle'))
  .addOption(jsonOption())
  .action((given: string, { role, json, ...options }: AddOptions) =>
    withDeps(async (deps) => {
      const { redis, settings, collection } = deps;
      const account = options.did ?? options.handle;
      const did = account === undefined ? undefined : await accountOf(account, deps);
      const { name, key } = await new Operators(redis, settings).add({ name: given, role, did });
      await collection.recordAction('cli', 'operator', `Added ${name} as ${role}`);
      const lines = [
        `Added ${name} as ${role}${did ? `, with the account ${did}` : ''}.`,
        'Their key, for the console and the API, is shown only this once:',
        key,
      ];
      const problems = settings.sample
        ? ['This operator belongs to the sample. Add them again once HASHTAG_TO_WATCH is set.']
        : [];
      report({ json: { name, role, key }, lines, problems }, json);
    }),
  );

command
  .command('list')
  .description('list the named operators')
  .addOption(jsonOption())
  .action(({ json }: { json?: boolean }) =>
    withDeps(async ({ redis, settings }) => {
      const all = await new Operators(redis, settings).list();
      const width = Math.max(...all.map(({ name }) => name.length));
      const rows = all.map(({ name, role, did = '', addedAt }) =>
        `${name.padEnd(width)}  ${role.padEnd(9)}  since ${addedAt.slice(0, 10)}  ${did}`.trim(),
      );
      const lines = [
        ...(rows[0] ? rows : ['No operator has a name yet.']),
        `Also owners: ${['whoever has the first key', ...settings.operatorDids].join(', ')}.`,
      ];
      report(
        { json: all.map(({ name, role, did = null, addedAt }) => ({ name, role, did, addedAt })), lines },
        json,
      );
    }),
  );

command
  .command('revoke')
  .description("end a person's key, sessions, orders by mention and waiting requests")
  .argument('<name>')
  .addOption(jsonOption())
  .action((given: string, { json }: { json?: boolean }) =>
    withDeps(async ({ redis, settings, collection }) => {
      const { name, role, did } = await new Operators(redis, settings).revoke(given);
      await collection.recordAction('cli', 'operator', `Revoked ${name}`);
      const problems =
        did && settings.operatorDids.includes(did)
          ? [`${did} is in OPERATOR_DIDS, so its mentions are an owner's until you take it out and restart.`]
          : [];
      report({ json: { name, role }, lines: [`Revoked ${name}.`], problems }, json);
    }),
  );
