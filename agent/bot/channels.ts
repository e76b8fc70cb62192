import { statSync } from 'node:fs';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { type Running, whileLeased } from '../../lib/base/lease.ts';
import { nowAndEvery } from '../../lib/base/sleep.ts';
import { type Draft, writePosts } from '../../lib/bluesky/posting.ts';
import { blueskyUrl } from '../../lib/collection/post.ts';
import type { AgentSettings } from '../../lib/config/agents.ts';
import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { type ControlState, Controls } from './controls.ts';
import type { BotDeps, ChannelDeps } from './deps.ts';
import { type ChannelKeys, channelKeys } from './keys.ts';
import { ChannelSession } from './session.ts';
import { type ChannelStatus, describeUnsetChannel, readChannelStatus } from './status.ts';

const TICK_MS = 500;

/** Every agent's Bluesky channel. They follow edits of lettabot.yaml and the controls with no restart. */
export class Channels {
  readonly #deps: BotDeps;
  readonly #channels: Channel[];
  readonly #stopped = new AbortController();
  #running: Promise<void> | undefined;
  #fileStamp: string;
  #lastFailure = '';
  #botHandle: string | null | undefined;

  constructor(deps: BotDeps) {
    this.#deps = deps;
    this.#channels = deps.settings.agents.map((agent) => new Channel(deps, agent));
    this.#fileStamp = this.#stampOfFile();
  }

  start(): void {
    this.#running = nowAndEvery(TICK_MS, this.#stopped.signal, () => this.#tick());
  }

  /** The summary is one line: whether the bot will reply, and how to turn that on. */
  async status(): Promise<{ summary: string; agents: ChannelStatus[] }> {
    const enabled = this.#channels.filter(({ settings }) => settings.enabled);
    const agents = await Promise.all(enabled.map((channel) => channel.status()));
    const lines = agents.map(({ agent, summary }) => (agents.length > 1 ? `${agent}: ${summary}` : summary));
    return {
      summary: lines.join(' ') || describeUnsetChannel(this.#deps.settings.agents[0].bluesky),
      agents,
    };
  }

  async stop(): Promise<void> {
    this.#stopped.abort();
    await this.#running;
    await Promise.all(this.#channels.map((channel) => channel.stop()));
  }

  async #tick(): Promise<void> {
    this.#reloadSettings();
    // Redis may be away, and the next round asks again.
    await this.#enableForOperators().catch(() => undefined);
    await this.#nameBot().catch(() => undefined);
    const ticks = await Promise.allSettled(this.#channels.map((channel) => channel.tick()));
    const failure = ticks
      .flatMap((tick) => (tick.status === 'rejected' ? messageOf(tick.reason) : []))
      .join(' ');
    if (failure && failure !== this.#lastFailure) this.#deps.logger.warn(`Bluesky channel: ${failure}`);
    this.#lastFailure = failure;
  }

  async #enableForOperators(): Promise<void> {
    const [first] = this.#channels;
    if (!first || first.settings.enabled || !first.settings.enabledByOperators || !first.settings.login)
      return;
    const operators = await this.#deps.agent.operators.list();
    if (operators.some(({ did }) => did)) first.settings = { ...first.settings, enabled: true };
  }

  /** Tells the gallery which account reads mentions, if one does. */
  async #nameBot(): Promise<void> {
    const { collection, connect, settings } = this.#deps;
    const channel = this.#channels.find((each) => readsMentions(each.settings));
    const handle = channel ? connect(channel.settings).handle : null;
    if (handle === undefined || handle === this.#botHandle) return;
    await collection.setBot(handle ? { handle, corrections: settings.authorCorrections } : null);
    this.#botHandle = handle;
  }

  #reloadSettings(): void {
    const stamp = this.#stampOfFile();
    if (stamp === this.#fileStamp) return;
    this.#fileStamp = stamp;
    try {
      const { agents } = loadSettings();
      for (const channel of this.#channels) {
        const agent = agents.find(({ name }) => name === channel.agentName);
        channel.settings = agent?.bluesky ?? { ...channel.settings, enabled: false };
      }
    } catch (error) {
      this.#deps.logger.warn(`${messageOf(error)} The Bluesky channel keeps its settings.`);
    }
  }

  #stampOfFile(): string {
    const { configFile } = this.#deps.settings;
    const file = configFile ? statSync(configFile, { throwIfNoEntry: false }) : undefined;
    return `${file?.mtimeMs} ${file?.size}`;
  }
}

function readsMentions({ enabled, login, defaultMode, notifications }: ChannelSettings): boolean {
  const isNotified = notifications.enabled && notifications.reasons.includes('mention');
  return enabled && Boolean(login) && isNotified && defaultMode !== 'disabled';
}

/** One agent's channel: decides whether this replica works it now, and under which settings. */
class Channel {
  readonly agentName: string;
  settings: ChannelSettings;
  readonly #deps: BotDeps;
  readonly #keys: ChannelKeys;
  readonly #controls: Controls;
  #lease: Running | null = null;
  #holdsLease = false;
  #session: ChannelSession | null = null;
  #sessionKey: string | null = null;
  /** Where the backlog of the next session ends. It stands still while the channel waits for the lease. */
  #backlogUntil = Date.now();

  constructor(deps: BotDeps, { name, bluesky }: AgentSettings) {
    this.agentName = name;
    this.settings = bluesky;
    this.#deps = deps;
    this.#keys = channelKeys(deps.settings.namespace, name);
    this.#controls = new Controls(deps, name);
  }

  async tick(): Promise<void> {
    const now = Date.now();
    const state = await this.#readControls();
    const isOn = state !== null && !state.disabled;
    const key = isOn && this.#holdsLease ? JSON.stringify([this.settings, state]) : null;
    if (key !== this.#sessionKey) {
      await this.#endSession();
      if (state && key)
        this.#session = new ChannelSession(this.#channelDeps(), state.stops, this.#backlogUntil);
      this.#sessionKey = key;
    }
    if (!isOn || this.#session) this.#backlogUntil = now;
  }

  async status(): Promise<ChannelStatus> {
    return readChannelStatus(this.#channelDeps());
  }

  async stop(): Promise<void> {
    await this.#endSession();
    await this.#lease?.stop();
    this.#lease = null;
  }

  /** Null while the settings have the channel off, when it asks nothing of Redis. */
  async #readControls(): Promise<ControlState | null> {
    if (!this.settings.enabled) {
      await this.stop();
      return null;
    }
    this.#lease ??= whileLeased(this.#deps, this.#keys.lease, () => {
      this.#holdsLease = true;
      return {
        stop: async () => {
          this.#holdsLease = false;
        },
      };
    });
    await this.#controls.sync();
    return this.#controls.read();
  }

  #channelDeps(): ChannelDeps {
    const { agentName, settings: channel } = this;
    const bluesky = this.#deps.connect(channel);
    return { ...this.#deps, agentName, channel, bluesky, keys: this.#keys, controls: this.#controls };
  }

  async #endSession(): Promise<void> {
    await this.#session?.end();
    this.#session = this.#sessionKey = null;
  }
}

/** A post outside a reply, for the agent's tool. An agent with no account of its own uses the collection's. */
export async function publishPost(
  deps: Pick<BotDeps, 'settings' | 'redis' | 'connect'>,
  agentName: string,
  text: string,
  mentioned?: Draft['mentioned'],
): Promise<{ url: string }> {
  const accounts = deps.settings.agents.filter(({ bluesky }) => bluesky.login);
  const owner = accounts.find(({ name }) => name === agentName) ?? accounts[0];
  if (!owner) throw new UserError('Posting needs a Bluesky login. Set BLUESKY_IDENT and BLUESKY_PASS.');
  if ((await new Controls(deps, owner.name).read()).disabled) {
    throw new UserError('The kill switch is on, so nothing was posted. Run "wristcheck bluesky enable".');
  }
  let url = '';
  for await (const post of writePosts(deps.connect(owner.bluesky), { text, threaded: true, mentioned })) {
    url ||= blueskyUrl(post);
  }
  return { url };
}
