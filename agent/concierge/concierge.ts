import type { Classifier } from '../../lib/classifier/classifier.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { answerAboutCollection } from './about-collection.ts';
import { answerAboutWatch } from './about-watch.ts';
import type { Owner } from './inquiry.ts';
import { namesAmong } from './named.ts';
import { parseQuestion, type Whose } from './question.ts';

const OWN_POSTS = 'For your own posts, say "remove my post" under one, or "opt out".';

export interface ConciergeParts {
  settings: Settings;
  collection: Collection;
  classifier: Pick<Classifier, 'name' | 'names'>;
}

/** Answers questions about the collection with no model. It only reads, and repeats no stranger's words. */
export class Concierge {
  /** What can be asked, short enough for one post. */
  readonly help: string;
  readonly #parts: ConciergeParts;
  readonly #wording: Wording;
  readonly #knowsWatches: boolean;

  constructor(parts: ConciergeParts) {
    this.#parts = parts;
    this.#wording = new Wording(parts.settings, parts.classifier.names);
    this.#knowsWatches = parts.classifier.name !== 'off';
    this.help = this.#knowsWatches
      ? `Ask me "how many Seikos?", "what is my most-posted watch?" or, under a post, "when did this one first appear?". ${OWN_POSTS}`
      : `Ask me "how many posts?". ${OWN_POSTS}`;
  }

  /** Markdown, or null when the message is not a question that it knows. */
  async answer({ message, caller, subject }: TurnRequest): Promise<string | null> {
    const { collection } = this.#parts;
    const { names } = this.#parts.classifier;
    const question = parseQuestion(message);
    if (!question || (!this.#knowsWatches && question.topic !== 'post-count')) return null;
    const { topic } = question;
    const found = this.#knowsWatches ? await namesAmong(collection, names, question) : [];
    // "List the agents" has the form of "list the Seikos".
    if (topic === 'listing' && found.length === 0 && question.phrases.length > 0) return null;

    const reference = question.reference ?? subject;
    const [post, another] = reference ? await collection.resolve(reference) : [];
    if (another) return 'That id fits several posts. Give me more of it.';
    const owner = await this.#ownerOf(question.whose, caller.did, post);
    if (owner === 'unknown') {
      return question.whose === 'mine'
        ? 'The gallery has no posts of yours yet.'
        : 'The gallery has no posts by that account.';
    }
    const inquiry = {
      collection,
      names,
      wording: this.#wording,
      owner,
      subject: reference ? (post ?? null) : undefined,
    };
    const answers = await Promise.all(
      (found.length > 0 ? found : [this.#knowsWatches ? question.naming : '']).map((name) =>
        topic === 'history' || topic === 'identity'
          ? answerAboutWatch({ ...inquiry, name })
          : answerAboutCollection(topic, { ...inquiry, name }),
      ),
    );
    return [...new Set(answers)].join(' ') || null;
  }

  async #ownerOf(
    whose: Whose,
    askerDid: string | undefined,
    subject: Post | undefined,
  ): Promise<Owner | 'unknown' | undefined> {
    // An operator in chat has no account, and speaks for the gallery's owner.
    const mine = askerDid ?? this.#parts.settings.handles[0];
    const account =
      typeof whose === 'object' ? whose.handle : { mine, theirs: subject?.author.did, all: undefined }[whose];
    if (!account) return undefined;
    const author = await this.#parts.collection.author(account);
    return author ? { ...author, isAsker: whose === 'mine' } : 'unknown';
  }
}
