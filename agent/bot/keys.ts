export function channelKeys(namespace: string, agent: string) {
  const channel = `${namespace}wristcheck:channel:${encodeURIComponent(agent.toLowerCase())}:`;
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
    /** Under its name in format 1. */
    queue: `${channel}inbox`,
    item: (uri: string): string => `${channel}letter:${uri}`,
    itemWorkers: (uri: string): string => `${channel}letter-workers:${uri}`,
    replies: (cap: string): string => `${channel}replies:${cap}`,
  };
}

export type ChannelKeys = ReturnType<typeof channelKeys>;
