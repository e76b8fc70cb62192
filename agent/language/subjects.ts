import { UserError } from '../../lib/base/errors.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { Unclear } from '../errors.ts';
import type { Wording } from '../replies/wording.ts';
import type { Subject } from './answers/inquiry.ts';
import type { Phrase, Phrases } from './phrases.ts';
import type { Question } from './questions.ts';
import type { Resolver, ResolverDeps } from './resolver.ts';
import { isCalled } from './watch-names.ts';

const MAX_SUBJECTS = 5;
const ROUGH = 'I know colours and styles only from names, captions and the catalogue';

/** Words that nothing accounts for. */
export class Unread extends Error {
  constructor(readonly words: string[]) {
    super();
  }
}

/** Looks up what a question is about: the watches that it names, the one above it, or all of somebody's. */
export class Subjects {
  /** What the reply must admit of how the watches were found. */
  readonly caveats = new Set<string>();
  readonly #question: Question;
  readonly #phrases: Phrases;
  readonly #resolver: Resolver;
  readonly #deps: ResolverDeps & { wording: Wording; owner?: Author };

  constructor(
    question: Question,
    phrases: Phrases,
    resolver: Resolver,
    deps: ResolverDeps & { wording: Wording; owner?: Author },
  ) {
    this.#question = question;
    this.#phrases = phrases;
    this.#resolver = resolver;
    this.#deps = deps;
  }

  /** It is about the post above, or what the last reply named. */
  get isThis(): boolean {
    const { subjects, isThis } = this.#question;
    return subjects.length === 0
      ? isThis || this.#isAbout('dates', 'about')
      : isThis && this.#resolver.hasThisPost;
  }

  async refuseUnread(): Promise<void> {
    const { subjects } = this.#question;
    const unread = [
      ...this.#phrases.unread,
      ...subjects
        .slice(MAX_SUBJECTS)
        .flat()
        .map(({ text }) => text),
    ];
    if (unread.length > 0)
      throw new Unread([...unread.slice(0, MAX_SUBJECTS), ...(await this.#unknown(subjects.flat()))]);
  }

  async find(post: Post | undefined, asker: Author | undefined): Promise<Subject[]> {
    const these = this.isThis
      ? await (post ? this.#deps.collection.watchesById(post.watchIds) : this.#resolver.thisWatch())
      : [];
    const found =
      this.#question.subjects.length > 0
        ? await Promise.all(this.#question.subjects.map((words) => this.#named(words, these)))
        : [this.isThis ? { watches: these, isNamed: true } : await this.#all()];
    if (this.#question.topic !== 'people') return found;

    // Other people's watches of the same model.
    const lines = these.map((watch) => this.#deps.classifier.names.line(watch));
    const all = this.isThis ? await this.#resolver.allWatches(undefined, these[0]?.brand ?? '') : undefined;
    const same = all?.filter((watch) => lines.includes(this.#deps.classifier.names.line(watch)));
    const me = asker ?? (this.isThis ? undefined : await this.#resolver.me().catch(() => undefined));
    const left = this.#question.others ? [me?.did, ...these.map(({ owner }) => owner.did)] : [];
    return found.map((subject) => ({
      ...subject,
      watches: (same ?? subject.watches).filter(({ owner }) => !left.includes(owner.did)),
    }));
  }

  async #all(): Promise<Subject> {
    const needsNone =
      this.#isAbout('year', 'spreadsheet') || (this.#isAbout('posts') && !this.#question.status);
    return {
      watches: needsNone ? [] : await this.#resolver.allWatches(this.#deps.owner?.did),
      isNamed: false,
    };
  }

  async #named(words: Phrase[], these: Watch[]): Promise<Subject> {
    const caption = await this.#captionAmong(words);
    const rest = words.filter((phrase) => phrase !== caption);
    const name = rest.map(({ text }) => text).join(' ');
    if (!name) return { ...(await this.#all()), caption: caption?.text };
    if (!this.#deps.wording.watches || this.#isAbout('year', 'spreadsheet')) throw new Unread([name]);

    const { watches, near, isKnown, isRough, brand } = await this.#resolver.named(name, {
      did: this.#deps.owner?.did,
    });
    if (near.length > 0 && !(isRough && this.#phrases.has('count')))
      throw new Unclear('I cannot tell which watch that is. The nearest:', {
        watches: near.slice(0, MAX_SUBJECTS),
      });
    const unknown = isKnown ? [] : await this.#unknown(rest);
    if (unknown.length > 0) throw new Unread(unknown);
    if (isRough && watches.length === 0) throw new UserError(`I found none. ${ROUGH}, so there may be some.`);
    if (isRough && (this.#isAbout('watches') || watches.length > 1))
      this.caveats.add(`${ROUGH}, so there may be more.`);

    // "When did this Seiko first appear?" names a brand, and means the post above.
    const above = watches.filter((watch) => these.some(({ id }) => id === watch.id));
    if (above.length > 0) return { watches: above, isNamed: true, caption: caption?.text };
    const whole = this.#isAbout('dates', 'about', 'wears', 'compare')
      ? watches.filter((watch) => isCalled(watch, name))
      : [];
    return { watches: whole.length > 0 ? whole : watches, isNamed: true, brand, caption: caption?.text };
  }

  /** The "Lisbon" of "what did I wear in Lisbon?": words that name no watch, and that some post has. */
  async #captionAmong(words: Phrase[]): Promise<Phrase | undefined> {
    const isOfWearing =
      this.#isAbout('watches', 'dates', 'wears') &&
      this.#phrases.has('wear') &&
      !this.#phrases.has('not', 'number', 'once');
    const phrase = words.findLast(({ mayBeCaption }) => mayBeCaption);
    if (!phrase || !(isOfWearing || this.#isAbout('posts'))) return undefined;
    const did = this.#deps.owner?.did;
    const { total } = await this.#deps.collection.search(phrase.text, { offset: 0, limit: 1 }, did);
    return total > 0 && (await this.#resolver.named(phrase.text, { did })).watches.length === 0
      ? phrase
      : undefined;
  }

  async #unknown(words: Phrase[]): Promise<string[]> {
    const texts = words.slice(0, MAX_SUBJECTS).map(({ text }) => text);
    const matches = await Promise.all(texts.map((text) => this.#resolver.named(text)));
    return texts.filter((_, at) => !matches[at]?.isKnown);
  }

  #isAbout(...topics: Question['topic'][]): boolean {
    return topics.includes(this.#question.topic);
  }
}
