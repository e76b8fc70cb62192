/** The agent's Redis keys. */
export function agentKeys(namespace: string) {
  const prefix = `${namespace}wristcheck:`;
  return {
    // Runs
    run: (id: string): string => `${prefix}run:${id}`,
    runEvents: (id: string): string => `${prefix}run-events:${id}`,
    runChanges: (id: string): string => `${prefix}run-changes:${id}`,
    runTally: (id: string): string => `${prefix}run-tally:${id}`,
    runByIdempotencyKey: (key: string): string => `${prefix}run-key:${key}`,
    runsWithStatus: (status: string): string => `${prefix}runs:${status}`,
    turnQueue: (agent: string, conversation: string): string =>
      `${prefix}turn-queue:${JSON.stringify([agent, conversation])}`,
    catchUp: (agent: string, conversation: string): string =>
      `${prefix}catch-up:${JSON.stringify([agent, conversation])}`,
    focus: (chat: string): string => `${prefix}focus:${chat}`,
    /** Both a key and a channel. */
    replica: (id: string): string => `${prefix}replica:${id}`,
    runChangedChannel: `${prefix}run-changed`,
    runCancelChannel: `${prefix}run-cancel`,

    // Operators
    operators: `${prefix}operators`,

    // Heartbeat
    queuePrefix: `${prefix}queue`,
    heartbeat: `${prefix}heartbeat`,
    lastRoundUp: `${prefix}last-round-up`,

    // Status
    /** When each operator last asked what they had missed. */
    lastAsked: `${prefix}last-asked`,
    writeCheck: `${prefix}write-check`,

    // Brains
    directHistory: (agent: string, conversation: string): string =>
      `${prefix}direct-history:${encodeURIComponent(agent)}:${conversation}`,
    lettaAgents: `${prefix}letta-agents`,
    lettaBlocks: `${prefix}letta-blocks`,
    lettaCreating: (agent: string): string => `${prefix}letta-creating:${agent}`,
    lettaConversation: (agentId: string, conversation: string): string =>
      `${prefix}letta-conversation:${agentId}:${conversation}`,
  };
}

export type AgentKeys = ReturnType<typeof agentKeys>;
