import { once } from 'node:events';
import WebSocket from 'ws';
import { chooseBrain, classifierModel } from '../../agent/brains/choose.ts';
import { UserError } from '../../lib/base/errors.ts';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import { loadCatalogue } from '../../lib/classifier/catalogue/load.ts';
import type { BlueskySettings } from '../../lib/config/bluesky.ts';
import { fetchToken, searchEbay } from '../../lib/prices/ebay.ts';
import { blueskyClients } from '../bluesky-clients.ts';
import type { Deps } from '../deps.ts';
import { brainFact } from '../start/banner.ts';
import { type Finding, ok, probe, warning } from './finding.ts';

export async function checkBluesky(deps: Deps): Promise<Finding[]> {
  const { sample, bluesky: network, handles, agents } = deps.settings;
  const connect = blueskyClients({ ...deps, longestWaitMs: 0 });
  const accounts = new Set(agents.flatMap(({ bluesky }) => (bluesky.login ? connect(bluesky) : [])));
  const logins = await Promise.all([...accounts].map(checkLogin));
  if (sample) return [ok('Bluesky', 'not needed by the sample'), ...logins];

  const bluesky = connect(network);
  const [appView, jetstream] = await Promise.all([checkAppView(bluesky), checkJetstream(network)]);
  const findings = [appView, jetstream, ...logins];
  if (appView.state === 'ok')
    findings.push(...(await Promise.all(handles.map((one) => checkWatchedHandle(bluesky, one)))));
  if (!network.login) {
    const cure = 'Set BLUESKY_IDENT and BLUESKY_PASS to find posts made while Wristcheck is not running.';
    findings.push(warning('Login', `There is none, and Bluesky's search needs one. ${cure}`));
  }
  return findings;
}

function checkLogin(bluesky: Bluesky): Promise<Finding> {
  const check = async (): Promise<string> => {
    const { data } = await (await bluesky.agent()).com.atproto.server.getSession();
    return `signed in as ${data.handle}`;
  };
  return probe('Login', check, 'BLUESKY_SERVICE_URL');
}

function checkAppView(bluesky: Bluesky): Promise<Finding> {
  const check = async (): Promise<string> => {
    // That no account has this handle is an answer too.
    await bluesky.resolveHandle('bsky.app');
    return `${new URL(bluesky.settings.appViewUrl).host} answers`;
  };
  return probe('AppView', check, 'BLUESKY_APPVIEW_URL');
}

function checkWatchedHandle(bluesky: Bluesky, handle: string): Promise<Finding> {
  return probe('Handle', async () => {
    const did = await bluesky.resolveHandle(handle);
    if (!did) throw new UserError(`No account is called ${handle}. Correct it in HANDLES_TO_WATCH.`);
    return `${handle} is ${did}`;
  });
}

async function checkJetstream({ jetstreamUrls: urls, whyNoJetstream }: BlueskySettings): Promise<Finding> {
  if (urls.length === 0) return ok('Jetstream', `off, ${whyNoJetstream}`);
  const check = (signal: AbortSignal): Promise<string> =>
    Promise.any(urls.map((url) => handshake(url, signal))).catch(({ errors }: AggregateError) => {
      throw new UserError(`No host takes a connection (${errors[0].message || errors[0].code}).`);
    });
  return probe('Jetstream', check, 'BLUESKY_JETSTREAM_URL');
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

/** Only a search shows whether the keys may search. */
export async function checkEbay({ settings: { ebay } }: Deps): Promise<Finding[]> {
  if (!ebay) return [];
  const finding = await probe('eBay', async () => {
    await searchEbay(ebay, (await fetchToken(ebay)).token, 'Seiko');
    return 'the keys may search';
  });
  const invented =
    "The keys work, but the sandbox's listings are invented. For real ones, set EBAY_ENV=production.";
  return [finding.state === 'ok' && ebay.env === 'sandbox' ? warning('eBay', invented) : finding];
}

/** No check calls a model, so none costs anything. */
export function checkModels(deps: Deps): Promise<Finding[]> {
  const { settings } = deps;
  const provider = settings.openai ? 'OPENAI_BASE_URL' : settings.anthropic && 'ANTHROPIC_BASE_URL';
  const letta = settings.letta && 'LETTA_BASE_URL';
  const { catalogueFile } = settings.classifier;
  const isOff = settings.classifier.model === 'off';

  async function brain(signal: AbortSignal): Promise<string> {
    const chosen = chooseBrain(deps);
    await chosen?.check(signal, settings.agents);
    return brainFact(settings, chosen?.name);
  }

  async function classifier(signal: AbortSignal): Promise<string> {
    const model = classifierModel(deps);
    await model?.check(signal);
    return model?.name ?? (isOff ? 'off' : 'catalogue');
  }

  async function catalogue(): Promise<string> {
    loadCatalogue(catalogueFile);
    return `read ${catalogueFile}`;
  }

  return Promise.all([
    probe('Brain', brain, letta ?? provider),
    probe('Classifier', classifier, provider ?? letta),
    ...(catalogueFile && !isOff ? [probe('Catalogue', catalogue)] : []),
  ]);
}
