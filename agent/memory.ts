import { UserError } from '../lib/base/errors.ts';
import type { Collection } from '../lib/collection/collection.ts';
import type { MemoryBlock } from './turn.ts';

export const MEMORY_LABELS = ['house_rules', 'notes'] as const;

/** House rules go into every prompt of the classifier, so a block stays short. */
const BLOCK_CHARACTERS = 2000;

/** The blocks that all agents share. They are the collection's notes, so an edit is audited and can be undone. */
export class Memory {
  constructor(private readonly collection: Collection) {}

  blocks(): Promise<MemoryBlock[]> {
    return Promise.all(MEMORY_LABELS.map(async (label) => ({ label, value: await this.read(label) })));
  }

  async read(label: string): Promise<string> {
    return (await this.collection.note(label)) ?? '';
  }

  /** Throws `UserError` for an unknown label or too long a text. */
  async write(label: string, value: string, actor: string): Promise<void> {
    checkBlock(label, value);
    await this.collection.setNote(label, value, actor);
  }
}

export function checkBlock(label: string, value: string): void {
  if (!MEMORY_LABELS.some((known) => known === label)) {
    throw new UserError(`There is no memory block "${label}". There are ${MEMORY_LABELS.join(' and ')}.`);
  }
  if (value.length > BLOCK_CHARACTERS) {
    throw new UserError(
      `That makes ${label} ${value.length} characters long, and the limit is ${BLOCK_CHARACTERS}. Shorten it.`,
    );
  }
}
