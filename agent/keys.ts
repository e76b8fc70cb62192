/** Every Redis key outside the collection. */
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
    /** Both a key and a channel. */
    replica: (id: string): string => `${prefix}replica:${id}`,
    runChangedChannel: `${prefix}run-changed`,
    runCancelChannel: `${prefix}run-cancel`,

    // Heartbeat
    queuePrefix: `${prefix}queue`,
    heartbeat: `${prefix}heartbeat`,

    // Status
    /** Every part's jobs, under the name that format 1 gave it. */
    health: `${prefix}ingest-health`,
    writeCheck: `${prefix}write-check`,

    // Brains
    directHistory: (agent: string, conversation: string): string =>
      `${prefix}direct-history:${encodeURIComponent(agent)}:${conversation}`,
    lettaAgents: `${prefix}letta-agents`,
    lettaBlocks: `${prefix}letta-blocks`,
    lettaCreating: (agent: string): string => `${prefix}letta-creating:${agent}`,
    lettaConversation: (agentId: string, conversation: string): string =>
      `${prefix}letta-conversation:${agentId}:${conversation}`,

    // Ingest
    session: (identifier: string): string => `${prefix}session:${identifier.toLowerCase()}`,
    /** Where rpj/watches' listener and its scripts keep theirs. */
    oldSessions: [`${namespace}all-posts:saved-session`, `${namespace}all-doodles:saved-session`],
    watchedDids: `${prefix}watched-dids`,
    searchMark: (tag: string): string => `${prefix}search-mark:${tag}`,
    stagedPosts: `${prefix}staged-posts`,
    awaitedPosts: `${prefix}awaited-posts`,
    heldBack: `${prefix}held-back`,
    jetstreamCursor: `${prefix}jetstream-cursor`,
    jetstreamLease: `${prefix}jetstream-lease`,
    jetstreamState: `${prefix}jetstream-state`,
    recheck: `${prefix}recheck`,
    backfill: (job: string): string => `${prefix}backfill:${job}`,

    // Classifier and budget
    modelCalls: (day: string): string => `${prefix}model-calls:${day}`,
    classifierRetries: `${prefix}classifier-retries`,
    unsettledAuthors: `${prefix}unsettled-authors`,

    // Gateway
    lastAttempt: (fingerprint: string): string => `${prefix}last-attempt:${fingerprint}`,
    consoleSession: (digest: string): string => `${prefix}console-session:${digest}`,

    // Bluesky channel
    channel(agent: string) {
      const channel = `${prefix}channel:${encodeURIComponent(agent.toLowerCase())}:`;
      return {
        controls: `${channel}controls`,
        lease: `${channel}lease`,
        health: `${channel}health`,
        listMembers: `${channel}list-members`,
        streamCursor: `${channel}stream-cursor`,
        seenEvents: `${channel}seen-events`,
        seenNotifications: (did: string): string => `${channel}seen-notifications:${did}`,
        backlogs: (did: string): string => `${channel}backlogs:${did}`,
        overheard: `${channel}overheard`,
        inbox: `${channel}inbox`,
        letter: (uri: string): string => `${channel}letter:${uri}`,
        letterWorkers: (uri: string): string => `${channel}letter-workers:${uri}`,
        replies: (cap: string): string => `${channel}replies:${cap}`,
      };
    },
  };
}

export type AgentKeys = ReturnType<typeof agentKeys>;
export type ChannelKeys = ReturnType<AgentKeys['channel']>;
