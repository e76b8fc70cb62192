import { isUtf8 } from 'node:buffer';
import { UserError } from '../base/errors.ts';

// What becomes of the variables of a LettaBot deployment: each is obeyed, or named in a warning.

/** Our name for a setting, and LettaBot's. */
export const ALIASES: Record<string, string> = {
  BLUESKY_IDENT: 'BLUESKY_HANDLE',
  BLUESKY_PASS: 'BLUESKY_APP_PASSWORD',
  GATEWAY_URL: 'LETTABOT_API_URL',
  LOG_LEVEL: 'LETTABOT_LOG_LEVEL',
};

const YAML_KEYS = new Map([
  ['AGENT_NAME', 'agent.name'],
  ['LETTA_AGENT_NAME', 'agent.name'],
  ['ALLOWED_TOOLS', 'agent.tools'],
  ['DISALLOWED_TOOLS', 'agent.tools'],
  ['HEARTBEAT_ENABLED', 'features.heartbeat.enabled'],
  ['HEARTBEAT_INTERVAL_MIN', 'features.heartbeat.intervalMin'],
  ['BLUESKY_WANTED_DIDS', 'channels.bluesky.wantedDids'],
  ['BLUESKY_WANTED_COLLECTIONS', 'channels.bluesky.wantedCollections'],
  ['BLUESKY_NOTIFICATIONS_ENABLED', 'channels.bluesky.notifications.enabled'],
  ['BLUESKY_NOTIFICATIONS_INTERVAL_SEC', 'channels.bluesky.notifications.intervalSec'],
  ['BLUESKY_NOTIFICATIONS_REASONS', 'channels.bluesky.notifications.reasons'],
]);

const UNSUPPORTED_FAMILIES =
  /^(?:LETTABOT|TELEGRAM|SLACK|DISCORD|SIGNAL|WHATSAPP|HEARTBEAT|SLEEPTIME|ATTACHMENTS|ELEVENLABS|OPENAI_TTS|BLUESKY_NOTIFICATIONS)_/;
const UNSUPPORTED = [
  ...[
    'API_CORS_ORIGIN',
    'BLUESKY_CURSOR',
    'CRON_ENABLED',
    'CRON_STORE_PATH',
    'GMAIL_ACCOUNT',
    'INLINE_IMAGES',
  ],
  ...['LETTA_SESSION_TIMEOUT_MS', 'MAX_TOOL_CALLS', 'POLLING_INTERVAL_MS', 'TRANSCRIPTION_MODEL'],
  ...['TTS_PROVIDER', 'WORKING_DIR'],
];

/** For a name that is no setting of ours: what to say after it, if it is LettaBot's. */
export function lettabotWarning(name: string): string | undefined {
  const key = YAML_KEYS.get(name);
  if (key) return `is LettaBot's, and is ignored. Set ${key} in lettabot.yaml.`;
  const isTheirs = UNSUPPORTED.includes(name) || UNSUPPORTED_FAMILIES.test(name);
  return isTheirs ? 'is not supported, and is ignored.' : undefined;
}

/** `LETTABOT_CONFIG_YAML` holds the file itself, or its base64. */
export function decodeInlineYaml(value: string): string {
  if (value.includes(':')) return value;
  const bytes = Buffer.from(value, 'base64');
  if (isUtf8(bytes) && bytes.includes(':')) return bytes.toString();
  throw new UserError(
    'LETTABOT_CONFIG_YAML must be the text of a lettabot.yaml, or its base64. To name a file, use LETTABOT_CONFIG.',
  );
}
