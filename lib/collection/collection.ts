import type { Redis } from 'ioredis';
import pLimit from 'p-limit';
import { arrivedSince } from './arrivals.ts';
import { bot, setBot } from './bot.ts';
import { audit, clearAudit, recordAction } from './curate/audit.ts';
import { applyEdits } from './curate/edits.ts';
import { exclude, excluded, include, setBlocked } from './curate/exclusion.ts';
import { noteHashtags, postsLeavingWith, setHashtags } from './curate/hashtags.ts';
import { release, setHold, setMuted, wouldBeHeld } from './curate/holds.ts';
import { addRequest, closeRequests, requestCount, requests } from './curate/inbox.ts';
import { note, setNote } from './curate/notes.ts';
import { setCardField, setHero, setOverride } from './curate/overrides.ts';
import { previewEdits, previewUnopened } from './curate/preview.ts';
import { remove, removePicture } from './curate/removal.ts';
import { undo, undoable, undoOwn } from './curate/undo.ts';
import {
  addToFamilyShot,
  mergeWatches,
  movePosts,
  removeFromFamilyShot,
  splitWatch,
  updateWatch,
} from './curate/watches.ts';
import { checkFormat } from './format.ts';
import { hashtagList, hashtags } from './hashtags.ts';
import { collectionKeys } from './keys.ts';
import { importedUpTo, unopenedPosts, upgrade } from './legacy/upgrade.ts';
import { migrate } from './migrations/migrate.ts';
import { absentSince, erase, hide, hideAuthor, idsBy, standing, storedAfter } from './presence.ts';
import { notePricesRefreshed, prices, pricesRefreshedAt, setPrice, watchesWithProductUrl } from './prices.ts';
import { author, handles, knownAuthor } from './read/authors.ts';
import { authorsSaying, blocked, held, heldAmong, holding, mutedIn, mutes } from './read/held.ts';
import { allPages, canonical, entries, page, pageAfter, reviewQueue } from './read/pages.ts';
import { othersWith, people } from './read/people.ts';
import { inspect, post, posts, version } from './read/posts.ts';
import { identify, postsWithKey, postUnderFormerHandle, resolve } from './read/resolve.ts';
import { namedIn, search, setNicknames } from './read/search.ts';
import { overview, stats } from './read/stats.ts';
import { familyShots, privateNotes, watch, watches, watchesById, wearLog, year } from './read/watches.ts';
import { postedAround, roundUp } from './read/week.ts';
import { rebuildCanonical } from './rebuild.ts';
import { indexSizes, reindex } from './reindex/reindex.ts';
import type { AuthorRights, Store } from './store.ts';
import { storePosts } from './store-posts.ts';
import { exportLines, isEmpty } from './transfer/export.ts';
import { importLines } from './transfer/import.ts';
import { backlog, changesBy, postsSince, provisional, recordVerdicts, unclassified } from './verdicts.ts';

export type { Actor, AuditEntry, Change } from './curate/audit.ts';
export type { UndoableEntry } from './curate/undo.ts';
export type { WatchChange } from './curate/watches.ts';
export type { Account, HeldPost } from './read/held.ts';
export type { Filter, Page, Range } from './read/pages.ts';
export type { Person } from './read/people.ts';
export type { Inspection } from './read/posts.ts';
export type { Overview, Stats } from './read/stats.ts';
export type { YearReview } from './read/watches.ts';
export type { RoundUp, TopModel } from './read/week.ts';
export type { Stored } from './store-posts.ts';

const operations = {
  // Read. Only shown posts, newest first unless a function says otherwise.
  version,
  post,
  posts,
  page,
  pageAfter,
  allPages,
  entries,
  search,
  namedIn,
  setNicknames,
  reviewQueue,
  stats,
  overview,
  canonical,
  author,
  knownAuthor,
  handles,
  resolve,
  identify,
  postsWithKey,
  postUnderFormerHandle,
  inspect,
  watch,
  watches,
  watchesById,
  familyShots,
  wearLog,
  year,
  people,
  othersWith,
  roundUp,
  postedAround,
  privateNotes,
  hashtags,
  postsLeavingWith,
  // Read, for operators only
  held,
  heldAmong,
  holding,
  mutes,
  mutedIn,
  blocked,
  authorsSaying,
  // Ingest
  standing,
  excluded,
  wouldBeHeld,
  store: storePosts,
  hide,
  erase,
  hideAuthor,
  idsBy,
  storedAfter,
  absentSince,
  arrivedSince,
  importedUpTo,
  // Classify
  recordVerdicts,
  unclassified,
  provisional,
  backlog,
  changesBy,
  postsSince,
  // Makers' prices
  prices,
  setPrice,
  watchesWithProductUrl,
  pricesRefreshedAt,
  notePricesRefreshed,
  // Curate. Each change is audited, and a refusal is a `UserError` that changes nothing.
  setOverride,
  setCardField,
  setHero,
  updateWatch,
  mergeWatches,
  movePosts,
  splitWatch,
  addToFamilyShot,
  removeFromFamilyShot,
  remove,
  removePicture,
  exclude,
  include,
  setBlocked,
  setMuted,
  setHold,
  release,
  note,
  setNote,
  setHashtags,
  undo,
  undoOwn,
  undoable,
  audit,
  recordAction,
  clearAudit,
  // The inbox
  addRequest,
  requests,
  requestCount,
  closeRequests,
  bot,
  setBot,
  // Upkeep
  rebuildCanonical,
  reindex,
  indexSizes,
  checkFormat,
  migrate,
  upgrade,
  unopenedPosts,
  applyEdits,
  previewEdits,
  previewUnopened,
  hashtagList,
  noteHashtags,
  isEmpty,
  exportLines,
  importLines,
};

type Bound<Operation> = Operation extends (store: Store, ...rest: infer Rest) => infer Result
  ? (...rest: Rest) => Result
  : never;

export type Collection = { [Name in keyof typeof operations]: Bound<(typeof operations)[Name]> } & {
  /** The same collection, in which every change is this author's and is held to an author's limits. */
  asAuthor(rights: AuthorRights): Collection;
};

/** The collection in one Redis. `namespace` goes before every key. */
export function openCollection(redis: Redis, namespace = ''): Collection {
  return bind({ redis, keys: collectionKeys(namespace), writes: pLimit(1) });
}

function bind(store: Store): Collection {
  const bound = Object.entries(operations).map(([name, operation]) => [
    name,
    (operation as (store: Store, ...rest: never[]) => unknown).bind(null, store),
  ]);
  return { ...Object.fromEntries(bound), asAuthor: (author: AuthorRights) => bind({ ...store, author }) };
}
