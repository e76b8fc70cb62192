import type { Heartbeat } from './heartbeat/heartbeat.ts';
import type { Memory } from './memory.ts';
import type { Runs } from './runs/runs.ts';
import type { RedisHealth } from './status/redis.ts';
import type { Status } from './status/status.ts';
import type { AgentProfile } from './turn.ts';

/** What the gateway and the Bluesky channel see of the agent. */
export interface AgentRuntime {
  /** The first is the default. */
  agents: AgentProfile[];
  hasBrain: boolean;
  runs: Runs;
  memory: Memory;
  heartbeat: Heartbeat;
  redisHealth: RedisHealth;
  status(): Promise<Status>;
  close(): Promise<void>;
}
