import type { Kind } from '../../lib/collection/classification.ts';

export const KIND_NAMES: Record<Kind, { one: string; many: string }> = {
  'unique-watch': { one: 'New watch', many: 'New watches' },
  'follow-on': { one: 'Worn again', many: 'Worn again' },
  family: { one: 'Family shot', many: 'Family shots' },
  event: { one: 'Event', many: 'Events' },
  other: { one: 'Other', many: 'Other' },
};
