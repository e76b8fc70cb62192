import { UserError } from '../lib/base/errors.ts';
import type { Actor, Collection } from '../lib/collection/collection.ts';
import type { AgentProfile, MemoryBlock } from './turn.ts';

export const MEMORY_LABELS = ['house_rules', 'notes'] as const;
/** The agent that answers the public never gets this one. */
export const PRIVATE_LABEL = 'notes';

/** House rules go into every prompt of the classifier, so a block stays short. */
const BLOCK_CHARACTERS = 2000;

/** The blocks that operators edit. They are the collection's notes, so an edit is audited and can be undone. */
export class Memory {
  readonly #collection: Collection;

  constructor(collection: Collection) {
    this.#collection = collection;
  }

  /** All of them, or those that `agent` may see. */
  blocks(agent?: AgentProfile): Promise<MemoryBlock[]> {
    const labels = agent?.memory ?? MEMORY_LABELS;
    return Promise.all(labels.map(async (label) => ({ label, value: await this.read(label) })));
  }

  async read(label: string): Promise<string> {
    return (await this.#collection.note(label)) ?? '';
  }

  /** Throws `UserError` for an unknown label or too long a text. */
  async write(label: string, value: string, actor: Actor): Promise<void> {
    checkBlock(label, value);
    await this.#collection.setNote(label, value, actor);
  }
}

export function isMemoryLabel(label: string): boolean {
  return MEMORY_LABELS.some((known) => known === label);
}

export function checkBlock(label: string, value: string): void {
  if (!isMemoryLabel(label)) {
    throw new UserError(`There is no memory block "${label}". There are ${MEMORY_LABELS.join(' and ')}.`);
  }
  if (value.length > BLOCK_CHARACTERS) {
    throw new UserError(
      `That makes ${label} ${value.length} characters long, and the limit is ${BLOCK_CHARACTERS}. Shorten it.`,
    );
  }
}
