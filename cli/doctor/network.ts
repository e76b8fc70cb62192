import { once } from 'node:events';
import WebSocket from 'ws';
import { UserError } from '../../lib/base/errors.ts';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import { blueskyClients } from '../bluesky-clients.ts';
import type { Context } from '../context.ts';
import { type Finding, ok, probe, warning } from './finding.ts';

export async function checkBluesky(context: Context): Promise<Finding[]> {
  const { sample, bluesky: network, handles, agents } = context.settings;
  const connect = blueskyClients({ ...context, longestWaitMs: 0 });
  const accounts = new Set(agents.flatMap(({ bluesky }) => (bluesky.login ? connect(bluesky) : [])));
  const logins = await Promise.all([...accounts].map(checkLogin));
  if (sample) return [ok('Bluesky', 'not needed by the sample'), ...logins];

  const bluesky = connect(network);
  const [appView, jetstream] = await Promise.all([
    checkAppView(bluesky),
    checkJetstream(network.jetstreamUrls),
  ]);
  const findings = [appView, jetstream, ...logins];
  if (appView.state === 'ok')
    findings.push(...(await Promise.all(handles.map((one) => checkHandle(bluesky, one)))));
  if (!network.login) {
    const cure = 'Set BLUESKY_IDENT and BLUESKY_PASS to find posts made while Wristcheck is not running.';
    findings.push(warning('Login', `There is none, and Bluesky's search needs one. ${cure}`));
  }
  return findings;
}

function checkLogin(bluesky: Bluesky): Promise<Finding> {
  const look = async (): Promise<string> => {
    const { data } = await (await bluesky.agent()).com.atproto.server.getSession();
    return `signed in as ${data.handle}`;
  };
  return probe('Login', look, 'BLUESKY_SERVICE_URL');
}

function checkAppView(bluesky: Bluesky): Promise<Finding> {
  const look = async (): Promise<string> => {
    // That no account has this handle is an answer too.
    await bluesky.resolveHandle('bsky.app');
    return `${new URL(bluesky.settings.appViewUrl).host} answers`;
  };
  return probe('AppView', look, 'BLUESKY_APPVIEW_URL');
}

function checkHandle(bluesky: Bluesky, handle: string): Promise<Finding> {
  return probe('Handle', async () => {
    const did = await bluesky.resolveHandle(handle);
    if (!did) throw new UserError(`No account is called ${handle}. Correct it in HANDLES_TO_WATCH.`);
    return `${handle} is ${did}`;
  });
}

async function checkJetstream(urls: string[]): Promise<Finding> {
  if (urls.length === 0) return ok('Jetstream', 'off');
  const look = (signal: AbortSignal): Promise<string> =>
    Promise.any(urls.map((url) => handshake(url, signal))).catch(({ errors }: AggregateError) => {
      throw new UserError(`No host takes a connection (${errors[0].message || errors[0].code}).`);
    });
  return probe('Jetstream', look, 'BLUESKY_JETSTREAM_URL');
}

async function handshake(url: string, signal: AbortSignal): Promise<string> {
  const socket = new WebSocket(url).on('error', () => undefined);
  try {
    await once(socket, 'open', { signal });
    return `${new URL(url).host} answers`;
  } finally {
    socket.terminate();
  }
}
