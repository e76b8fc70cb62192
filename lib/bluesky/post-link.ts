import { isValidDid } from '@atproto/syntax';
import { UserError } from '../base/errors.ts';
import type { Bluesky } from './client.ts';

/** `actor` is a handle or a DID. */
export interface PostLink {
  actor: string;
  rkey: string;
}

const LINK =
  /^(?:at:\/\/|(?:https?:\/\/)?[\w.:-]+\/profile\/)@?([\w.:%-]+)\/(?:app\.bsky\.feed\.post|post)\/([\w.:~-]{1,512})\/?(?:[?#].*)?$/i;

/** Reads an AT URI, or a post's address in Bluesky's app or one like it. Nothing is fetched from that address. */
export function parsePostLink(text: string): PostLink | null {
  const [, actor, rkey] = LINK.exec(text.trim()) ?? [];
  return actor && rkey ? { actor: actor.replace(/^did%3A(\w+)%3A/i, 'did:$1:'), rkey } : null;
}

/** The DID of a handle or a DID, or null when no account has that handle. */
export async function didOf(source: Pick<Bluesky, 'resolveHandle'>, actor: string): Promise<string | null> {
  if (isValidDid(actor)) return actor;
  return source.resolveHandle(actor.replace(/^@/, '').toLowerCase());
}

export async function requireDid(source: Pick<Bluesky, 'resolveHandle'>, actor: string): Promise<string> {
  const did = await didOf(source, actor);
  if (!did)
    throw new UserError(`No Bluesky account has the handle ${actor}. Give it in full: ann.bsky.social.`);
  return did;
}
