import { isIP } from 'node:net';
import { UserError } from '../base/errors.ts';
import type { YamlPath } from './edit-yaml.ts';
import type { BlueskySection, Mode } from './lettabot-file.ts';
import type { Variables } from './variables.ts';

const SERVICE_URL = 'https://bsky.social';
const APPVIEW_URL = 'https://public.api.bsky.app';
const JETSTREAM_URLS = ['2.us-east', '1.us-east', '2.us-west', '1.us-west'].map(
  (host) => `wss://jetstream${host}.bsky.network/subscribe`,
);
const LOCAL_NAME = /^[^.]+$|\.(?:localhost|local|internal|lan|test|home\.arpa)$/;

/** Where Bluesky is, and who we are there. */
export interface BlueskySettings {
  login?: { identifier: string; password: string };
  serviceUrl: string;
  /** The user chose the service: stay with it, whichever host the account's DID document names. */
  servicePinned: boolean;
  appViewUrl: string;
  /** Hosts to try in turn. Empty when Jetstream is off. */
  jetstreamUrls: string[];
  /** Why it is off, and how to turn it on. */
  whyNoJetstream: string | undefined;
}

/** One agent's `channels.bluesky`. */
export interface ChannelSettings extends BlueskySettings {
  enabled: boolean;
  /** The file does not say, so a named operator's account turns the channel on, as OPERATOR_DIDS does. */
  enabledByOperators: boolean;
  wantedDids: string[];
  /** Empty means every collection. */
  wantedCollections: string[];
  /** From `groups["*"]`, or the older `autoReply`. */
  defaultMode: Mode;
  /** By DID, without `"*"`. */
  groups: Record<string, Mode>;
  /** By the list's AT URI. */
  lists: Record<string, Mode>;
  notifications: { enabled: boolean; intervalSeconds: number; reasons: string[] };
  /** Where this section stands in the YAML file, or would: for commands that edit it. */
  yamlPath: YamlPath;
}

function blueskySettings(variables: Variables, file: BlueskySection): BlueskySettings {
  const identifier = variables.BLUESKY_IDENT ?? file.handle;
  const password = variables.BLUESKY_PASS ?? file.appPassword;
  if (password && !identifier) {
    throw new UserError('A Bluesky password is set without its account. Set BLUESKY_IDENT to the handle.');
  }
  const serviceUrl = variables.BLUESKY_SERVICE_URL ?? file.serviceUrl ?? SERVICE_URL;
  const servicePinned = serviceUrl !== SERVICE_URL;
  // A service passes reads on to its own AppView, so one that the user chose is the only host asked.
  const chosenAppView = variables.BLUESKY_APPVIEW_URL ?? file.appViewUrl;
  return {
    login: identifier && password ? { identifier, password } : undefined,
    serviceUrl,
    servicePinned,
    appViewUrl: chosenAppView ?? (servicePinned ? serviceUrl : APPVIEW_URL),
    ...jetstreamSettings(variables.BLUESKY_JETSTREAM_URL ?? file.jetstreamUrl, serviceUrl, chosenAppView),
  };
}

/** Bluesky's Jetstream carries the public network, which takes in other people's PDSes, and no other. */
function jetstreamSettings(
  chosen: string[] | undefined,
  serviceUrl: string,
  appViewUrl: string | undefined,
): Pick<BlueskySettings, 'jetstreamUrls' | 'whyNoJetstream'> {
  if (chosen) return { jetstreamUrls: chosen, whyNoJetstream: chosen[0] ? undefined : 'as the settings ask' };
  const { protocol, hostname } = new URL(appViewUrl ?? serviceUrl);
  const isPublic = protocol === 'https:' && !isIP(hostname) && !LOCAL_NAME.test(hostname);
  if (appViewUrl ? hostname.endsWith('.bsky.app') : isPublic)
    return { jetstreamUrls: JETSTREAM_URLS, whyNoJetstream: undefined };
  return {
    jetstreamUrls: [],
    whyNoJetstream: `as ${hostname} may be on another network than Bluesky's. Set BLUESKY_JETSTREAM_URL to turn it on`,
  };
}

export function channelSettings(
  variables: Variables,
  file: BlueskySection,
  yamlPath: YamlPath,
): ChannelSettings {
  const network = blueskySettings(variables, file);
  const { '*': defaultMode, ...groups } = file.groups ?? {};
  return {
    ...network,
    enabled: file.enabled ?? Boolean(variables.OPERATOR_DIDS?.length),
    enabledByOperators: file.enabled === undefined,
    wantedDids: file.wantedDids ?? [],
    wantedCollections: file.wantedCollections ?? [],
    defaultMode: defaultMode ?? (file.autoReply ? 'open' : 'listen'),
    groups,
    lists: file.lists ?? {},
    notifications: {
      enabled: file.notifications?.enabled ?? network.login !== undefined,
      intervalSeconds: file.notifications?.intervalSec ?? 60,
      reasons: file.notifications?.reasons ?? ['mention', 'reply', 'quote'],
    },
    yamlPath,
  };
}
