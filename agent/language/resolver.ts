import { UserError } from '../../lib/base/errors.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import type { Collection, Page } from '../../lib/collection/collection.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { Several, Unclear } from '../errors.ts';
import { limitedTo, may } from '../operators/callers.ts';
import { shorten } from '../replies/markdown.ts';
import type { TurnRequest } from '../turn.ts';
import type { Focus } from './focus.ts';
import { Calendar, type Period } from './periods.ts';
import { Phrases } from './phrases.ts';
import { MAX_READ, selectPosts, tooMany } from './select.ts';
import { isCalled, knowledgeOf, matchName, type NameMatch } from './watch-names.ts';
import { looksLikeId, numberIn, ordinalIn, wordsOf } from './words.ts';

export interface ResolverDeps {
  collection: Collection;
  classifier: Pick<Classifier, 'names'>;
  settings: Pick<Settings, 'handles' | 'hashtags' | 'timeZone'>;
}

/** What a reference is known to be among. */
interface Scope {
  did?: string;
  watches?: Watch[];
}

const MAX_CANDIDATES = 10;
const MAX_POSTS = 500;
const CAPTIONS_READ = 20;
const SHORTEST_HINT = 4;
const LONGEST_HINT = 13;
const LATEST_HINTS = 3;
const FIRST = { offset: 0, limit: 1 };
const THIS_AUTHOR = /^(?:this|that)(?: account| author| user| seller)?$/;

/** "My first watch" is the one that ranks highest by `first`. */
const RANKS: Record<string, (watch: Watch) => number> = {
  most: ({ postCount }) => postCount,
  first: ({ firstAt }) => -firstAt,
  last: ({ firstAt }) => firstAt,
  arrive: ({ firstAt }) => firstAt,
};

const allWatchesCache = new WeakMap<Collection, { version: string; page: Page<Watch> }>();

/**
 * Turns words into posts, watches, authors and periods, for an order, a question or a model's arguments.
 * It gives one match, or throws `Unclear` with several or none.
 */
export class Resolver {
  readonly calendar: Calendar;
  readonly #collection: Collection;
  /** Where a name is looked for when it does not say whose it is. */
  readonly #ownDid: string | undefined;
  readonly #mayInspect: boolean;
  readonly #deps: ResolverDeps;
  readonly #request: TurnRequest;
  readonly #focus: Focus;

  constructor(deps: ResolverDeps, request: TurnRequest, focus: Focus = {}) {
    this.#deps = deps;
    this.#request = request;
    this.#focus = focus;
    this.calendar = new Calendar(deps.settings.timeZone);
    this.#collection = deps.collection;
    this.#ownDid = limitedTo(request.caller);
    this.#mayInspect = may(request.caller, 'inspect');
  }

  /** The bot repeats nothing that a stranger wrote. */
  quote(words: string): string {
    return this.#mayInspect ? `"${shorten(words, 120)}"` : 'that';
  }

  async read(text: string): Promise<Phrases> {
    const known = knowledgeOf((await this.#load()).items);
    return new Phrases(text, wordsOf(text), { ...known, calendar: this.calendar });
  }

  period(text: string): Period {
    const words = wordsOf(text).map((word) => word.text);
    const found = this.calendar.read(words) ?? this.calendar.read(['in', ...words]);
    if (found && found.length >= words.length) return found.period;
    throw new UserError(
      `I could not read ${this.quote(text)} as a date or a period. Try 2026-03-14, March or last week.`,
    );
  }

  /** Who "I" is: a mention's author, the gallery's owner, or its only author. Undefined when it has several and no owner. */
  async me(): Promise<Author | undefined> {
    const account = this.#request.caller.did ?? this.#deps.settings.handles[0];
    if (account) {
      const author = await this.#collection.author(account);
      if (author) return author;
      throw new UserError('The gallery has no posts of yours yet.');
    }
    const {
      items: [latest],
      total,
    } = await this.#collection.page({}, FIRST);
    return latest && (await this.#collection.page({ did: latest.author.did }, FIRST)).total === total
      ? latest.author
      : undefined;
  }

  /** The public knows only of authors whose posts are shown. */
  async author(name: string): Promise<Author> {
    const author = await this.#findAuthor(
      name.startsWith('did:') ? name : name.replace(/^@/, '').toLowerCase(),
    );
    if (author) return author;
    if (!this.#mayInspect) throw new UserError('The gallery has no posts by that account.');
    throw new Unclear(`The collection has no author ${this.quote(name)}. Give a whole handle, or a DID.`);
  }

  async #findAuthor(account: string): Promise<Author | null | undefined> {
    if (THIS_AUTHOR.test(account)) return (await this.post('this')).author;
    if (account === 'me') return this.me();
    return this.#mayInspect ? this.#collection.knownAuthor(account) : this.#collection.author(account);
  }

  /** The author whom "my", "her" or a handle names, if any does. */
  async whose(phrases: Phrases): Promise<Author | undefined> {
    const named = phrases.takeOne('author');
    const isTheirs = phrases.take('they');
    if (named) return this.author(named.text);
    if (isTheirs) return (await this.post('this')).author;
    return phrases.take('me') ? this.me() : undefined;
  }

  /** Every watch of an author or of the gallery. Past the limit, those of the brand that `name` implies. */
  async allWatches(did = this.#ownDid, name = ''): Promise<Watch[]> {
    const brand = this.#deps.classifier.names
      .terms(name)
      .flatMap(({ names }) => names.filter(({ isSure }) => isSure))[0]?.brand;
    const all = await this.#load(did);
    const { items, total } = all.total > MAX_READ && brand ? await this.#load(did, brand) : all;
    if (total > MAX_READ) throw tooMany(total, 'watches', 'an author or a brand');
    return items;
  }

  async named(name: string, { did, watches }: Scope = {}): Promise<NameMatch> {
    const all = watches ?? (await this.allWatches(did, name));
    return matchName(name, all, this.#deps.classifier.names, async ({ id }) => {
      const { items } = await this.#collection.page({ watch: id }, { offset: 0, limit: CAPTIONS_READ });
      return items.flatMap(({ text, pictures }) => [text, ...pictures.map(({ alt }) => alt)]);
    });
  }

  async isId(word: string): Promise<boolean> {
    return (
      looksLikeId(word) ||
      (await this.#postsById(word).then(
        ({ length }) => length > 0,
        () => true,
      ))
    );
  }

  /** The post that a follow-on points at: the one with this id, or the first of the watch with this name. */
  async earlierPost(reference: string, did?: string): Promise<Post> {
    const isId = reference === 'this' || (await this.isId(reference));
    return this.post(isId ? reference : (await this.watch(reference, { did })).firstPostId);
  }

  async watch(reference: string, scope: Scope = {}): Promise<Watch> {
    return this.oneWatch(reference, await this.watches(reference, scope));
  }

  oneWatch(reference: string, watches: Watch[]): Watch {
    if (watches[0] && watches.length === 1) return watches[0];
    const candidates = { watches: watches.slice(0, MAX_CANDIDATES), total: watches.length };
    throw new Several(
      `${watches.length} watches fit ${this.quote(reference)}, so nothing changed. Which one?`,
      candidates,
      reference,
    );
  }

  /** All that fit: at least one. */
  async watches(reference: string, scope: Scope = {}): Promise<Watch[]> {
    const exact = await this.#watchById(reference);
    if (exact) return [exact];
    if (looksLikeId(reference)) return this.shownIn([await this.post(reference)]);
    const picked = this.#pick(reference, this.#focus.pending?.watches ?? this.#focus.watches);
    if (picked) return this.watches(picked);

    const phrases = await this.read(reference);
    const all = scope.watches ?? (await this.allWatches(scope.did, reference).catch(() => []));
    const called = all.filter((watch) => isCalled(watch, reference));
    if (called.length > 0 && !phrases.has('me')) return called;
    const describesPosts =
      phrases.has('period', 'post', 'posts', 'id') || (phrases.has('wear', 'posted') && !phrases.has('most'));
    return describesPosts
      ? this.shownIn(await this.#describedPosts(reference, phrases, scope))
      : this.#describedWatches(reference, phrases, scope);
  }

  async #describedWatches(reference: string, phrases: Phrases, scope: Scope): Promise<Watch[]> {
    const did = (await this.whose(phrases))?.did ?? scope.did;
    const name = phrases
      .takeAll('words')
      .map(({ text }) => text)
      .join(' ');
    const [isThis, status] = [phrases.take('this'), phrases.takeOne('sold', 'borrowed', 'own')?.tag];
    const end = phrases.takeOne('last', 'arrive', 'first', 'most')?.tag;
    phrases.take('watch', 'wear', 'posted', ...(name ? (['watches'] as const) : []));
    this.#refuseUnread(reference, phrases);

    const theirs =
      scope.watches?.filter(({ owner }) => !did || owner.did === did) ?? (await this.allWatches(did, name));
    const match = name ? await this.named(name, { watches: theirs }) : undefined;
    const whole = match?.watches.filter((watch) => isCalled(watch, name)) ?? [];
    let found = (whole.length > 0 ? whole : (match?.watches ?? theirs)).filter(
      (watch) => !status || watch.status === (status === 'own' ? 'owned' : status),
    );
    if (isThis) {
      const meant = await this.thisWatch().catch((error: unknown) => (name ? [] : Promise.reject(error)));
      const fitting = meant.filter((watch) => !name || found.some(({ id }) => id === watch.id));
      if (fitting.length > 0) found = fitting;
    }
    const rank = end && RANKS[end];
    if (rank) {
      const best = Math.max(...found.map(rank));
      found = found.filter((watch) => rank(watch) === best);
    }
    return found.length > 0 ? found : this.#noSuchWatch(reference, match?.near ?? []);
  }

  #noSuchWatch(reference: string, near: Watch[]): never {
    const refusal = `No watch fits ${this.quote(reference)}, so nothing changed.`;
    if (near.length === 0)
      throw new Unclear(`${refusal} Say "list watches" to see their names.`, { watches: [] });
    const question = `Did you mean ${near.length > 1 ? 'one of these' : 'this one'}?`;
    throw new Unclear(`${refusal} ${question}`, { watches: near.slice(0, MAX_CANDIDATES) }, reference);
  }

  /** What "it" means: the watch of the post that a mention stands under, or those of the last reply. */
  async thisWatch(): Promise<Watch[]> {
    const watches = this.#request.subject
      ? []
      : await this.#collection.watchesById(this.#focus.watches ?? []);
    if (watches.length > 0) return watches;
    if (!this.hasThisPost) throw new Unclear('Which watch? Ask in a reply to its post, or give me its name.');
    return this.shownIn([await this.post('this')]);
  }

  get hasThisPost(): boolean {
    return Boolean(this.#request.subject ?? this.#focus.posts?.length);
  }

  async post(reference: string, scope: Scope = {}): Promise<Post> {
    const posts = await this.posts(reference, scope);
    return posts[0] && posts.length === 1 ? posts[0] : this.#several(reference, posts);
  }

  /** All or nothing, and each post once. A plural, such as "my posts of yesterday", stands for all that fit. */
  async eachPost(references: string[], scope: Scope = {}): Promise<Post[]> {
    const found = await Promise.all(
      references.map(async (reference) => {
        const isPlural = /\s/.test(reference) && (await this.read(reference)).has('posts');
        return isPlural ? this.posts(reference, scope) : this.post(reference, scope);
      }),
    );
    return [...new Map(found.flat().map((post) => [post.id, post])).values()];
  }

  /** All that fit: at least one. */
  async posts(reference: string, scope: Scope = {}): Promise<Post[]> {
    if (reference === 'this') return this.#thisPost();
    const byId = /\s/.test(reference) ? [] : await this.#postsById(reference);
    if (byId.length > 0) return byId;
    if (looksLikeId(reference)) return this.#noSuchId(reference);
    const picked = this.#pick(reference, this.#focus.pending?.posts ?? this.#focus.posts);
    return picked ? this.posts(picked) : this.#describedPosts(reference, await this.read(reference), scope);
  }

  /** The candidate that an answer to "Which one?" means, if it is such an answer. */
  async choose(answer: string): Promise<string | undefined> {
    const { watches, posts } = this.#focus.pending ?? {};
    const ids = watches ?? posts ?? [];
    if (ids.length === 0 || answer.includes('?')) return undefined;
    const words = wordsOf(answer)
      .map(({ text }) => text)
      .filter((text) => !['i', 'mean', 'meant', 'please', 'thanks'].includes(text));
    const text = words.join(' ');
    if (ids.length === 1 && /^(?:yes|yep|yeah|that one|yes that one|correct)$/.test(text)) return ids[0];
    const picked = this.#pick(text, ids, true);
    if (picked || words.length === 0) return picked;
    const finding = watches
      ? this.watches(text, { watches: await this.#collection.watchesById(watches) })
      : this.#postsAmong(text, ids);
    const found = await finding.catch((error: unknown) =>
      error instanceof UserError ? [] : Promise.reject(error),
    );
    const fitting = found.filter(({ id }) => ids.includes(id));
    return fitting.length === 1 ? fitting[0]?.id : undefined;
  }

  /** "The latest" of a list is the latest in it. */
  async #postsAmong(text: string, ids: string[]): Promise<Post[]> {
    const end = (await this.read(text)).all.filter(({ tag }) => tag !== 'watch' && tag !== 'post');
    if (end.length !== 1 || !['last', 'first', 'oldest'].includes(end[0]?.tag ?? ''))
      return this.posts(`${text} post`);
    const posts = (await this.#collection.posts(ids)).sort((a, b) => b.sortAt - a.sortAt);
    return end[0]?.tag === 'last' ? posts.slice(0, 1) : posts.slice(-1);
  }

  /** "The second one" of a list in the last reply. In an answer, a bare number and "the last" count too. */
  #pick(reference: string, ids: string[] = [], isAnswer = false): string | undefined {
    const [word, another] = wordsOf(reference)
      .map(({ text }) => text)
      .filter((text) => !['the', 'one', 'number'].includes(text));
    if (another || (ids.length < 2 && !isAnswer)) return undefined;
    const place = ordinalIn(word) ?? (isAnswer ? (word === 'last' ? ids.length : numberIn(word)) : undefined);
    return place ? ids[place - 1] : undefined;
  }

  async #describedPosts(reference: string, phrases: Phrases, scope: Scope): Promise<Post[]> {
    const id = phrases.takeOne('id');
    const isThis = phrases.take('this');
    const author = await this.whose(phrases);
    if (phrases.has('me') && !author && !scope.did && phrases.has('last', 'first'))
      throw new UserError('I cannot tell whose posts are yours. Name the author, or set HANDLES_TO_WATCH.');
    const period = phrases.takeOne('period')?.period;
    const kind = phrases.takeOne('family', 'event')?.tag as 'family' | 'event' | undefined;
    const end = phrases.takeOne('last', 'first', 'oldest')?.tag;
    const count = end ? Number(phrases.takeOne('number')?.text ?? 1) : MAX_POSTS;
    const isCalledPost = phrases.take('post', 'posts');
    const isOne = phrases.take('watch');
    phrases.take('wear', 'posted');
    // In "the new strap post", words that mean something elsewhere are the caption's.
    const words = phrases.takeAll(
      'words',
      ...(isCalledPost ? (['arrive', 'strap', 'sold', 'watches', 'brand', 'year', 'get'] as const) : []),
    );
    this.#refuseUnread(reference, phrases);
    if (words.length === 0 && !period && !end && !kind && (id || isThis))
      return this.posts(id?.text ?? 'this');
    if (id) return this.posts(id.text);

    const did = author?.did ?? scope.did ?? this.#ownDid;
    const text = words.map((phrase) => phrase.text).join(' ');
    const query = {
      did,
      kind,
      ...this.calendar.bounds(period),
      oldestFirst: end === 'first' || end === 'oldest',
      limit: count,
    };
    const isQuoted = /["“]/.test(reference);
    const { watches } = text && !isQuoted ? await this.named(text, { did, ...scope }) : { watches: [] };
    const readings = [
      ...(text ? [] : [{ watches: scope.watches }]),
      ...(watches.length > 0 ? [{ watches }] : []),
      ...(text && (isCalledPost || isOne || isQuoted) ? [{ watches: scope.watches, words: text }] : []),
    ];
    for (const reading of readings) {
      const { items, total } = await selectPosts({ ...query, ...reading }, this.#collection);
      if (!end && total > MAX_POSTS) this.#several(reference, items, total);
      if (items.length > 0) return items;
    }
    throw new Unclear(`No post matches ${this.quote(reference)}, so nothing changed.`);
  }

  #refuseUnread(reference: string, { unread }: Phrases): void {
    if (unread.length === 0) return;
    const part = `${this.quote(unread.join(' '))} in ${this.quote(reference)}`.replace(
      'that in that',
      'all of that',
    );
    throw new Unclear(
      `I could not read ${part}, so nothing changed. Name one watch, or one post by its date or its link.`,
    );
  }

  #several(reference: string, posts: Post[], total = posts.length): never {
    const subject = this.quote(reference).replace(/^that/, 'That');
    const candidates = { posts: posts.slice(0, MAX_CANDIDATES), total };
    throw new Several(
      `${subject} matches several posts, so nothing changed. Which one?`,
      candidates,
      reference,
    );
  }

  async shownIn(posts: Post[]): Promise<Watch[]> {
    const worn = posts.filter(({ meta }) => meta?.kind !== 'family');
    const watches = await this.#collection.watchesById([
      ...new Set(worn.flatMap(({ watchIds }) => watchIds)),
    ]);
    if (watches.length > 0) return watches;
    throw new UserError(
      `${posts[0]?.id} is not marked as one watch. Say "mark ${posts[0]?.id} as" and the watch's name.`,
    );
  }

  /** A post's id that a person typed means the watch that the post shows now. One that a program passes on is the watch's. */
  async #watchById(reference: string): Promise<Watch | null> {
    if (/\s/.test(reference) || reference === 'this') return null;
    const address = /\/watch\/([^/?#]+)/.exec(reference)?.[1];
    const posts = address || !this.#wasTyped(reference) ? [] : await this.#postsById(reference);
    if (posts.length > 1) this.#several(reference, posts);
    const [shown] = posts.filter(({ meta }) => meta?.kind !== 'family').flatMap(({ watchIds }) => watchIds);
    return this.#collection.watch(shown ?? address?.replace('%7E', '~') ?? reference);
  }

  async #thisPost(): Promise<Post[]> {
    const subject = this.#request.subject ?? this.#focus.pending?.subject;
    const posts = await (subject
      ? this.#collection.resolve(subject)
      : this.#collection.posts(this.#focus.posts ?? []));
    if (posts.length > 0) return posts;
    if (subject) throw new UserError('That post is not in the gallery.');
    throw new Unclear('I cannot tell which post you mean. Give its id, its link or its date.');
  }

  /** A plain word is no prefix, or "the" would be the start of some id. */
  async #postsById(reference: string): Promise<Post[]> {
    const posts = await this.#collection.resolve(reference);
    if (posts[0]?.id !== reference) return /[\d….]/.test(reference) || looksLikeId(reference) ? posts : [];
    // A person may have copied the key from either post's link.
    const sharing = this.#wasTyped(reference) ? await this.#collection.postsWithKey(reference) : [];
    if (sharing.length < 2) return posts;
    const names = sharing.map(({ author }) => `${reference}@${author.did}`).join(' or ');
    throw new Several(`Several authors have a post ${reference}, so nothing changed. Say ${names}.`, {
      posts: sharing,
    });
  }

  #wasTyped(id: string): boolean {
    const { message, command } = this.#request;
    return !command && wordsOf(message).some(({ text }) => text === id.toLowerCase());
  }

  async #noSuchId(id: string): Promise<never> {
    const known = this.#mayInspect && (await this.#collection.identify(id));
    if (known) {
      const [held] = await this.#collection.heldAmong([known]);
      throw new UserError(
        held
          ? `${this.quote(id)} is held, so nothing changed. Say "held" to see it, or "release" and its id.`
          : `${this.quote(id)} was removed, deleted or hidden, so nothing changed.`,
      );
    }
    const key = id.slice(id.lastIndexOf('/') + 1);
    let near: Post[] = [];
    for (let length = Math.min(key.length - 1, LONGEST_HINT); length >= SHORTEST_HINT && !near[0]; length--)
      near = await this.#collection.resolve(key.slice(0, length));
    const posts = near[0]
      ? near
      : (await this.#collection.page({}, { offset: 0, limit: LATEST_HINTS })).items;
    const lead = near[0] ? ' The nearest ids:' : ' The latest posts:';
    throw new Unclear(`No post matches ${this.quote(id)}, so nothing changed.${posts[0] ? lead : ''}`, {
      posts,
    });
  }

  /** Everyone's watches are read once for each version of the collection. */
  async #load(did?: string, brand?: string): Promise<Page<Watch>> {
    const read = (): Promise<Page<Watch>> =>
      this.#collection.watches({ did, brand, offset: 0, limit: MAX_READ });
    if (did || brand) return read();
    const version = await this.#collection.version();
    const last = allWatchesCache.get(this.#collection);
    const page = last?.version === version ? last.page : await read();
    allWatchesCache.set(this.#collection, { version, page });
    return page;
  }
}
