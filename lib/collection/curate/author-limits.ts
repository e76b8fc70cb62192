import { isDeepStrictEqual } from 'node:util';
import { DAY_SECONDS } from '../../base/durations.ts';
import { UserError } from '../../base/errors.ts';
import { cardFieldsOf, isByOperator, parseOverride } from '../override.ts';
import { mutedIn } from '../read/held.ts';
import { authorDid, type PostRecord } from '../record.ts';
import type { AuthorRights } from '../store.ts';
import { PUBLIC_TEXTS, type WatchRecord } from '../watch.ts';
import type { Revision } from '../write/indexes.ts';
import type { Transaction } from '../write/transaction.ts';

// What an author may change. The finished draft is checked, so it makes no difference which order led to it.

const CORRECTIONS_A_DAY = 100;
const LONGEST = { brand: 60, model: 80, nickname: 60, reference: 60, strap: 80, notes: 1000 };
type Text = [field: keyof typeof LONGEST, value: string];

/** "F.P.Journe" and "15500ST.OO.1220ST.01" are no addresses. */
const LINK_OR_MENTION =
  /:\/\/|[@#]\p{L}|\.(?:com|net|org)\b|\.\p{L}{2,6}\/|\p{L}[\p{L}\d]\d{0,4}\.\p{L}{2,24}(?!\p{L}|\.?\d)/iu;
/** Notes have lines, and some scripts and emoji need the joiners. */
const CONTROL = /(?![\n\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;

/** The author can mend it. The message holds none of their words. */
export class OverLimit extends UserError {}

/** The change is the author's to ask for, and an operator's to accept. */
export class NeedsOperator extends UserError {
  constructor(readonly reason: 'suggested' | 'overruled' | 'muted') {
    super('That waits for a moderator.');
  }
}

export class NotTheirs extends UserError {
  constructor() {
    super('An author can correct only their own posts and watches.');
  }
}

/** Throws unless the draft is one that this author may commit. */
export async function checkAuthorsChange(tx: Transaction, { did, mode }: AuthorRights): Promise<void> {
  const [posts, watches] = [tx.revisions().filter(differs), tx.watches.revisions().filter(differs)];
  if (posts.length + watches.length === 0) return;
  const owners = [
    ...posts.map(({ after }) => authorDid(after)),
    ...watches.flatMap(({ before, after }) => [before?.did ?? did, after.did]),
    ...posts.flatMap(({ after }) => after.watchIds ?? []).map((id) => tx.watches.get(id)?.did),
  ];
  if (owners.some((owner) => owner !== did) || !posts.every(isOnlyCorrected)) throw new NotTheirs();

  const texts = [...posts.flatMap(newNames), ...watches.flatMap(newTexts)];
  for (const text of texts) checkText(text);
  if (mode === 'accepted') return;
  if (posts.some(overrulesPost) || watches.some(overrulesWatch)) throw new NeedsOperator('overruled');
  // Together, since a muted phrase may span a brand and its model.
  const words = texts.map(([, value]) => value).join(' ');
  if ((await mutedIn(tx.store, words)).length > 0) throw new NeedsOperator('muted');
  if (mode === 'suggest') throw new NeedsOperator('suggested');
  await countCorrection(tx, did);
}

/** A field that is undefined is as good as none. */
function differs<Row>({ before, after }: Revision<Row>): boolean {
  return !isDeepStrictEqual(before, JSON.parse(JSON.stringify(after)));
}

/** Nothing but its claim has changed, and what follows from that. */
function isOnlyCorrected({ before, after }: Revision): boolean {
  const rest = (post: PostRecord | undefined): unknown => [
    [post?.content, post?.hidden, post?.hero, post?.verdict],
    cardFieldsOf(parseOverride(post?.override)),
  ];
  return isDeepStrictEqual(rest(before), rest(after));
}

function overrulesPost({ before, after }: Revision): boolean {
  const hasMoved =
    before?.override !== after.override || before?.claimed?.override !== after.claimed?.override;
  return hasMoved && isByOperator(parseOverride(before?.override));
}

/** A watch that is merged or emptied takes what was said of it out of sight. */
function overrulesWatch({ before, after }: Revision<WatchRecord>): boolean {
  if (!before) return false;
  const { given, byOperator = [] } = before;
  const fields = [
    ...byOperator.filter((detail) => detail !== 'privateNotes'),
    ...(given && !given.byAuthor ? (['given'] as const) : []),
  ];
  return fields.some(
    (field) => (before.shown && !after.shown) || !isDeepStrictEqual(before[field], after[field]),
  );
}

/** A follow-on only repeats its watch's name. */
function newNames({ before, after }: Revision): Text[] {
  const row = before?.override === after.override ? null : parseOverride(after.override);
  if (!row || row.kind === 'follow-on') return [];
  return (['brand', 'model'] as const).map((field) => [field, row[field] ?? '']);
}

function newTexts({ before, after }: Revision<WatchRecord>): Text[] {
  return PUBLIC_TEXTS.filter((field) => before?.[field] !== after[field]).map((field) => [
    field,
    after[field] ?? '',
  ]);
}

function checkText([field, value]: Text): void {
  const subject = `A watch's ${field}`;
  if (value.length > LONGEST[field])
    throw new OverLimit(`${subject} may have ${LONGEST[field]} characters at most.`);
  if (CONTROL.test(value) || (field !== 'notes' && value.includes('\n')))
    throw new OverLimit(`${subject} may have no hidden or control characters.`);
  if (LINK_OR_MENTION.test(value.normalize('NFKC').replace(/\p{Cf}/gu, '')))
    throw new OverLimit(`${subject} may have no link, mention or hashtag.`);
}

/** Each correction takes a place in the undo stack, which operators need too. */
async function countCorrection(tx: Transaction, did: string): Promise<void> {
  const key = tx.store.keys.correctionsBy(did);
  if (Number(await tx.store.redis.get(key)) >= CORRECTIONS_A_DAY)
    throw new OverLimit(`You can make ${CORRECTIONS_A_DAY} corrections a day. Try again tomorrow.`);
  tx.run('SET', key, '0', 'NX', 'EX', `${DAY_SECONDS}`);
  tx.run('INCR', key);
}
