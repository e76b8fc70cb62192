import { Command } from 'commander';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { askCode, blueskyClients } from '../bluesky-clients.ts';
import { withDeps } from '../deps.ts';

export const command = new Command('login')
  .description('sign in to Bluesky, with an emailed code if it wants one, and save the session')
  .option('--json', 'print the accounts as JSON')
  .action(({ json }: { json?: boolean }) =>
    withDeps(async (deps) => {
      const accounts = deps.settings.agents.map(({ bluesky }) => bluesky).filter(({ login }) => login);
      if (accounts.length === 0)
        throw new UserError('No account is set. Set BLUESKY_IDENT and BLUESKY_PASS.');
      const signedIn: { did: string; handle: string }[] = [];
      for (const client of new Set(accounts.map(blueskyClients({ ...deps, askCode })))) {
        // A saved session is used unchecked when Bluesky is away, so it is put to the test.
        const { data } = await (await client.agent()).com.atproto.server.getSession().catch((error) => {
          throw new UserError(`The saved session could not be checked: ${messageOf(error)}`);
        });
        signedIn.push({ did: data.did, handle: data.handle });
        if (!json) console.log(`Signed in as ${data.handle} (${data.did}). The session is saved in Redis.`);
      }
      if (json) console.log(JSON.stringify({ accounts: signedIn }, null, 2));
    }),
  );
