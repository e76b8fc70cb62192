import { statSync } from 'node:fs';
import { messageOf } from '../../lib/base/errors.ts';
import { sleepUnlessAborted } from '../../lib/base/sleep.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { Channel, type ChannelStatus } from './channel.ts';
import type { ChannelParts } from './context.ts';
import { describeUnsetChannel } from './summary.ts';

const TICK_MS = 500;

/** Every agent's Bluesky channel. They follow edits of lettabot.yaml and the controls with no restart. */
export class Channels {
  readonly #parts: ChannelParts;
  readonly #channels: Channel[];
  readonly #stopped = new AbortController();
  #running: Promise<void> | undefined;
  #fileStamp: string;

  constructor(parts: ChannelParts) {
    this.#parts = parts;
    this.#channels = parts.settings.agents.map((agent) => new Channel(parts, agent));
    this.#fileStamp = this.#stampOfFile();
  }

  start(): void {
    this.#running = this.#run();
  }

  /** One entry for each channel that is turned on in the settings. */
  status(): Promise<ChannelStatus[]> {
    const enabled = this.#channels.filter(({ settings }) => settings.enabled);
    return Promise.all(enabled.map((channel) => channel.status()));
  }

  /** One line: whether the bot will reply, and how to turn that on. */
  async summary(): Promise<string> {
    const [first, ...others] = await this.status();
    if (!first) return describeUnsetChannel(this.#parts.settings.agents[0].bluesky);
    if (others.length === 0) return first.summary;
    return [first, ...others].map(({ agent, summary }) => `${agent}: ${summary}`).join(' ');
  }

  async stop(): Promise<void> {
    this.#stopped.abort();
    await this.#running;
    await Promise.all(this.#channels.map((channel) => channel.stop()));
  }

  async #run(): Promise<void> {
    let lastFailure = '';
    do {
      this.#reloadSettings();
      const ticks = await Promise.allSettled(this.#channels.map((channel) => channel.tick()));
      const failure = ticks
        .flatMap((tick) => (tick.status === 'rejected' ? messageOf(tick.reason) : []))
        .join(' ');
      if (failure && failure !== lastFailure) this.#parts.logger.warn(`Bluesky channel: ${failure}`);
      lastFailure = failure;
    } while (await sleepUnlessAborted(TICK_MS, this.#stopped.signal));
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
      this.#parts.logger.warn(`${messageOf(error)} The Bluesky channel keeps its settings.`);
    }
  }

  #stampOfFile(): string {
    const file = statSync(this.#parts.settings.configFile, { throwIfNoEntry: false });
    return `${file?.mtimeMs} ${file?.size}`;
  }
}
