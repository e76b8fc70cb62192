import type { Actor, AuditEntry, UndoableEntry } from '../../lib/collection/collection.ts';
import { isMemoryLabel } from '../memory.ts';
import { type Caller, may, type Permission } from './callers.ts';

// Who made a change in the audit log, who may read it, and who may undo it.

const TO_REVERSE: Record<UndoableEntry['reverses'][number], Permission> = {
  override: 'correct',
  hero: 'correct',
  watch: 'correct',
  removal: 'moderate',
  picture: 'moderate',
  exclusion: 'moderate',
  mutes: 'moderate',
  hold: 'moderate',
  release: 'moderate',
  hashtags: 'administer',
  note: 'private',
  privateNotes: 'private',
  product_url: 'administer',
};

export function approvedActor(asker: Caller, approver: Caller): Actor {
  return asker.name === approver.name
    ? asker
    : { id: asker.id, name: `${asker.name}, approved by ${approver.name}` };
}

/** Undoing takes the permission that doing would, and another's change is a moderator's business. */
export function permissionsToUndo(change: UndoableEntry, caller: Caller): Permission[] {
  const needed = new Set(change.reverses.map((kind) => TO_REVERSE[kind]));
  if (change.actorId !== caller.id) needed.add('moderate');
  return [...needed];
}

/** An entry holds the text of rules and memory, before and after. No other private text is in the log. */
export function asSeenBy(caller: Caller, entry: AuditEntry): AuditEntry {
  if (may(caller, 'private')) return entry;
  return { ...entry, changes: entry.changes.filter(({ subject }) => !isMemoryLabel(subject)) };
}
