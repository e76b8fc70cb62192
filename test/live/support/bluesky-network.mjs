// Runs on Node 22, in the folder where @atproto/dev-env is installed. See bluesky.ts.
import './loopback.mjs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { nextMicros } from '../../support/bluesky/ids.ts';
import { startJetstream } from '../../support/bluesky/jetstream.ts';

const ports = JSON.parse(process.argv[2]);
const installed = (name) => import(pathToFileURL(createRequire(`${process.cwd()}/`).resolve(name)));

/** The test network has no Jetstream, so the PDS's own firehose is put into its format. */
async function relayFirehose(network) {
  const { Firehose } = await installed('@atproto/sync');
  const { lexToJson } = await installed('@atproto/lex-json');
  const events = [];
  const jetstream = await startJetstream(events, ports.jetstream);
  const bodyOf = ({ event, did, seq, time, active, status, rev, collection, rkey, record, cid }) => {
    if (event === 'identity') return { kind: event, identity: { did, seq, time } };
    if (event === 'account') return { kind: event, account: { did, seq, time, active, status } };
    const content = record && { record: lexToJson(record), cid: cid.toString() };
    return { kind: 'commit', commit: { rev, operation: event, collection, rkey, ...content } };
  };
  new Firehose({
    service: `ws://localhost:${ports.pds}`,
    idResolver: network.pds.ctx.idResolver,
    unauthenticatedCommits: true,
    unauthenticatedHandles: true,
    excludeSync: true,
    onError: console.error,
    handleEvent(event) {
      events.push({ did: event.did, time_us: nextMicros(), ...bodyOf(event) });
      jetstream.broadcast(events.at(-1));
    },
  }).start();
}

// A test run that was killed must not leave the network behind.
process.stdin.resume().on('end', () => process.exit());

const { TestNetwork } = await installed('@atproto/dev-env');
const { Agent } = await import('@atproto/api');
const [moderator] = Agent.appLabelers;
const network = await TestNetwork.create({
  dbPostgresSchema: 'wristcheck',
  pds: { port: ports.pds },
  bsky: {
    port: ports.appView,
    publicUrl: `http://localhost:${ports.appView}`,
    indexedAtEpoch: new Date(0),
    labelsFromIssuerDids: [moderator],
  },
});
await relayFirehose(network);

createServer(async (request, response) => {
  try {
    if (request.url === '/label') {
      const label = {
        src: moderator,
        cid: '',
        neg: false,
        cts: new Date().toISOString(),
        ...(await json(request)),
      };
      await network.bsky.db.db.insertInto('label').values(label).execute();
    }
    await network.processAll(60_000);
    response.end();
  } catch (error) {
    response.writeHead(500).end(error.message);
  }
}).listen(ports.control, () => console.log('The network is ready.'));
