import { UserError } from '../../lib/base/errors.ts';
import type { Kind } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { Unclear } from '../errors.ts';
import { escapeMarkdown, link } from '../replies/markdown.ts';
import type { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { type Answer, answer, compare, type Inquiry, inWords, noSuchWatch, type Subject } from './answers.ts';
import type { Focus } from './focus.ts';
import { nearestExample } from './help.ts';
import type { Phrase, Phrases } from './phrases.ts';
import { followUp, isStatement, parseQuestion, type Question, withoutSmallTalk } from './questions.ts';
import { Resolver, type ResolverDeps } from './resolver.ts';
import { isCalled } from './watch-names.ts';

export interface AskDeps extends ResolverDeps {
  wording: Wording;
}

const LONGEST_QUESTION = 1000;
const MOST_SUBJECTS = 5;
const ROUGH = 'I know colours and styles only from names, captions and the catalogue, so there may be more.';
const FILED_AS: Partial<Record<Kind, string>> = {
  family: 'a group shot',
  event: 'an event',
  other: 'something else',
};

/** Words that nothing accounts for. */
class Unread extends Error {
  constructor(readonly words: string[]) {
    super();
  }
}

/**
 * Answers a question about the collection with no model, or says what of it could not be read.
 * It only reads, and repeats no stranger's words.
 */
export async function ask(
  request: TurnRequest,
  deps: AskDeps,
  focus?: Focus,
  mayReadPrivately = false,
): Promise<Answer> {
  const resolver = new Resolver(deps, request, focus);
  const isOperator = request.caller.role === 'operator';
  const typed = request.message.length > LONGEST_QUESTION ? '' : withoutSmallTalk(request.message);
  const earlier = focus?.question;
  const text =
    (earlier && followUp(await resolver.read(typed), earlier, await resolver.read(earlier))) || typed;
  const phrases = await resolver.read(text);
  const question = isStatement(text, phrases) ? undefined : parseQuestion(phrases);
  const unchanged = isOperator ? ', and changed nothing' : '';
  const offer = nearestExample(text, question?.topic, isOperator, deps.wording.watches);
  try {
    if (question && (deps.wording.watches || question.topic === 'posts')) {
      const answered = await answerFully(question, phrases, resolver, { ...deps, request, mayReadPrivately });
      return { ...answered, focus: { ...answered.focus, question: text } };
    }
    const hedge =
      isOperator && /\b(?:not|never|should|wish|want|might|maybe|if|would|will)\b|n['’]t\b|\?/i.test(text);
    return {
      reply: `I did not understand that${unchanged}.${hedge ? ' A question, a negation or a wish is no order.' : ''} ${offer}`,
    };
  } catch (error) {
    if (error instanceof UserError) return { reply: deps.wording.problem(error) };
    if (!(error instanceof Unread)) throw error;
    const part = isOperator
      ? inWords(error.words.slice(0, MOST_SUBJECTS).map((words) => `“${escapeMarkdown(words)}”`))
      : 'all of that';
    return { reply: `I did not understand ${part}, so I gave no answer${unchanged}. ${offer}` };
  }
}

async function answerFully(
  question: Question,
  phrases: Phrases,
  resolver: Resolver,
  deps: AskDeps & { request: TurnRequest; mayReadPrivately: boolean },
): Promise<Answer> {
  const { collection, wording, request, classifier } = deps;
  const named = await resolver.whose(phrases);
  if (phrases.unread.length > 0)
    throw new Unread([...phrases.unread, ...(await unknownAmong(question.subjects.flat(), resolver))]);
  if (question.subjects.length > MOST_SUBJECTS)
    throw new Unread(
      question.subjects
        .slice(MOST_SUBJECTS)
        .flat()
        .map(({ text }) => text),
    );

  // "Who else has my Speedmaster?" looks beyond its asker.
  const owner = question.topic === 'people' ? undefined : named;
  const isAsker = owner !== undefined && phrases.has('me') && !phrases.has('author', 'they');
  const base = {
    collection,
    wording,
    names: classifier.names,
    owner,
    isAsker,
    calendar: resolver.calendar,
    maySeePrivateNotes: deps.mayReadPrivately,
  };
  const hasStatus = ({ status }: Watch): boolean => !question.status || status === question.status;
  const notes = new Set<string>();
  if (phrases.has('me') && !named) notes.add('No owner is set, so this is about everyone.');

  const id = phrases.all.find(({ tag }) => tag === 'id')?.text;
  const needsWatch = question.topic === 'dates' || question.topic === 'about';
  const isThis =
    question.subjects.length === 0 ? question.isThis || needsWatch : question.isThis && resolver.hasThisPost;
  const post = isThis && (id || request.subject) ? await resolver.post(id ?? 'this') : undefined;
  if (
    post &&
    (post.meta?.kind === 'family' || post.watchIds.length === 0) &&
    question.subjects.length === 0
  ) {
    const filing = post.meta
      ? `is filed as ${FILED_AS[post.meta.kind]}, not as one watch`
      : 'is not classified yet';
    const members = (await collection.watchesById(post.watchIds)).map((watch) => wording.watchTitle(watch));
    const has = members.length > 0 ? ` It has ${inWords(members)}.` : '';
    return {
      reply: `${link('That post', wording.url(paths.post(post.id)))} ${filing}.${has}`,
      focus: { posts: [post.id] },
    };
  }
  const these = isThis ? await (post ? collection.watchesById(post.watchIds) : resolver.thisWatch()) : [];

  let caption: string | undefined;
  async function subjectOf(words: Phrase[]): Promise<Subject> {
    const takesCaption =
      question.topic === 'posts' ||
      (question.topic !== 'ranking' &&
        phrases.has('wear') &&
        ['watches', 'dates', 'wears'].includes(question.topic));
    const names: string[] = [];
    for (const { text, mayBeCaption } of words) {
      const found =
        mayBeCaption &&
        takesCaption &&
        !caption &&
        (await collection.search(text, { offset: 0, limit: 1 }, owner?.did)).total > 0;
      if (found && (await resolver.named(text, { did: owner?.did })).watches.length === 0) caption = text;
      else names.push(text);
    }
    const name = names.join(' ');
    if (!name) {
      const needsAll =
        question.topic !== 'year' &&
        question.topic !== 'spreadsheet' &&
        (question.topic !== 'posts' || question.status);
      return { watches: needsAll ? await resolver.allWatches(owner?.did) : [], isNamed: false };
    }
    if (!wording.watches || question.topic === 'year' || question.topic === 'spreadsheet')
      throw new Unread(names);
    const match = await resolver.named(name, { did: owner?.did });
    if (match.watches.length === 0 && match.near.length > 0) {
      throw new Unclear('I cannot tell which watch that is. The nearest:', {
        watches: match.near.slice(0, MOST_SUBJECTS),
      });
    }
    if (!match.isKnown && !(await resolver.named(name)).isKnown)
      throw new Unread(await unknownAmong(words, resolver));
    if (match.isRough && match.watches.length === 0)
      throw new UserError(`I found none. ${ROUGH.replace('more', 'some')}`);
    if (match.isRough && (question.topic === 'watches' || match.watches.length !== 1)) notes.add(ROUGH);
    const whole =
      needsWatch || question.topic === 'wears' || question.topic === 'compare'
        ? match.watches.filter((watch) => isCalled(watch, name))
        : [];
    const above = match.watches.filter((watch) => these.some(({ id }) => id === watch.id));
    return {
      watches: [above, whole].find(({ length }) => length > 0) ?? match.watches,
      isNamed: true,
      brand: above.length > 0 ? undefined : match.brand,
    };
  }

  const subjects: Subject[] = [];
  if (isThis && question.subjects.length === 0) subjects.push({ watches: these, isNamed: true });
  else
    for (const words of question.subjects.length > 0 ? question.subjects : [[]])
      subjects.push(await subjectOf(words));
  if (question.topic === 'people') {
    const asker =
      question.others && !isThis ? (named ?? (await resolver.me().catch(() => undefined))) : named;
    const all = isThis ? await resolver.allWatches(undefined, these[0]?.brand ?? '') : [];
    const lines = these.map((watch) => classifier.names.line(watch));
    for (const subject of subjects) {
      const same = isThis
        ? all.filter((watch) => lines.includes(classifier.names.line(watch)))
        : subject.watches;
      const left = question.others ? [asker?.did, ...these.map((watch) => watch.owner.did)] : [];
      subject.watches = same.filter((watch) => !left.includes(watch.owner.did));
    }
  }

  const sides = subjects.map(
    (subject): Inquiry => ({ ...base, ...subject, caption, watches: subject.watches.filter(hasStatus) }),
  );
  const missing = sides.find((side, at) => side.isNamed && subjects[at]?.watches.length === 0);
  const answers =
    question.topic === 'compare'
      ? [
          missing && !missing.brand
            ? {
                reply: `I found no watch for one side of that. ${nearestExample('', 'watches', false, true)}`,
              }
            : await compare(question, sides),
        ]
      : await Promise.all(
          sides.map((side, at) =>
            side.isNamed && subjects[at]?.watches.length === 0 && question.topic !== 'people'
              ? noSuchWatch(side)
              : answer(question, side),
          ),
        );
  const focus = answers.length === 1 ? answers[0]?.focus : {};
  return {
    reply: [...new Set(answers.map(({ reply }) => reply)), ...notes].join('\n\n'),
    focus: { ...focus, ...(post && { posts: [post.id] }) },
  };
}

async function unknownAmong(words: Phrase[], resolver: Resolver): Promise<string[]> {
  const texts = words.slice(0, MOST_SUBJECTS).map(({ text }) => text);
  const matches = await Promise.all(texts.map((text) => resolver.named(text)));
  return texts.filter((_, at) => !matches[at]?.isKnown);
}
