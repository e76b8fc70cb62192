import { type Running, whileLeased } from '../../lib/base/lease.ts';
import type { AgentSettings } from '../../lib/config/agents.ts';
import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import type { ChannelContext, ChannelParts } from './context.ts';
import { type ControlState, Controls } from './controls.ts';
import { type ChannelHealth, readHealth } from './health.ts';
import { type ChannelKeys, channelKeys } from './keys.ts';
import { Shift } from './shift.ts';
import { describeChannel } from './summary.ts';

export interface ChannelStatus extends ChannelHealth {
  agent: string;
  /** The kill switch. */
  disabled: boolean;
  summary: string;
  /** Posts that wait for the bot. */
  queued: number;
}

/** One agent's channel: decides whether this replica works it now, and under which settings. */
export class Channel {
  readonly agentName: string;
  settings: ChannelSettings;
  readonly #parts: ChannelParts;
  readonly #keys: ChannelKeys;
  readonly #controls: Controls;
  #lease: Running | null = null;
  #holdsLease = false;
  #shift: Shift | null = null;
  #plan: string | null = null;
  /** Where the backlog of the next shift ends. It stands still while the channel waits for the lease. */
  #backlogUntil = Date.now();

  constructor(parts: ChannelParts, { name, bluesky }: AgentSettings) {
    this.agentName = name;
    this.settings = bluesky;
    this.#parts = parts;
    this.#keys = channelKeys(parts.settings.namespace, name);
    this.#controls = new Controls(parts, name);
  }

  async tick(): Promise<void> {
    const now = Date.now();
    const state = await this.#readControls();
    const isOn = state !== null && !state.disabled;
    const plan = isOn && this.#holdsLease ? JSON.stringify([this.settings, state]) : null;
    if (plan !== this.#plan) {
      await this.#endShift();
      if (state && plan) this.#shift = new Shift(this.#context(), state.stops, this.#backlogUntil);
      this.#plan = plan;
    }
    if (!isOn || this.#shift) this.#backlogUntil = now;
  }

  async status(): Promise<ChannelStatus> {
    const { redis, settings } = this.#parts;
    const [{ disabled }, health, queued] = await Promise.all([
      this.#controls.read(),
      readHealth({ ...this.#parts, keys: this.#keys, agentName: this.agentName }),
      redis.zcard(this.#keys.inbox),
    ]);
    const summary = describeChannel(this.settings, settings, disabled);
    return { agent: this.agentName, disabled, summary, queued, ...health };
  }

  async stop(): Promise<void> {
    await this.#endShift();
    await this.#lease?.stop();
    this.#lease = null;
  }

  /** Null while the settings have the channel off, when it asks nothing of Redis. */
  async #readControls(): Promise<ControlState | null> {
    if (!this.settings.enabled) {
      await this.stop();
      return null;
    }
    this.#lease ??= whileLeased(this.#parts, this.#keys.lease, () => {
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

  #context(): ChannelContext {
    const { agentName, settings: channel } = this;
    const bluesky = this.#parts.connect(channel);
    return { ...this.#parts, agentName, channel, bluesky, keys: this.#keys, controls: this.#controls };
  }

  async #endShift(): Promise<void> {
    await this.#shift?.end();
    this.#shift = this.#plan = null;
  }
}
