import { UserError } from '../../lib/base/errors.ts';
import { findTag } from '../../lib/base/hashtags.ts';
import { type Kind, showsOneWatch } from '../../lib/collection/classification.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Post } from '../../lib/collection/post.ts';
import { may } from '../operators/callers.ts';
import { escapeMarkdown, link } from '../replies/markdown.ts';
import type { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { type Answer, type Inquiry, inWords, noSuchWatch } from './answers/inquiry.ts';
import { listPosts, listWatches } from './answers/lists.ts';
import { countWears, describe, tellDates } from './answers/one-watch.ts';
import { compare, listPeople, rank, rankBrands } from './answers/rankings.ts';
import type { Focus } from './focus.ts';
import { nearestExample } from './help.ts';
import type { Phrases } from './phrases.ts';
import {
  followUp,
  hashtagAskedOf,
  isStatement,
  parseQuestion,
  type Question,
  withoutSmallTalk,
} from './questions.ts';
import { Resolver, type ResolverDeps } from './resolver.ts';
import { Subjects, Unread } from './subjects.ts';

interface AskDeps extends ResolverDeps {
  wording: Wording;
}

const LONGEST_QUESTION = 1000;
const FILED_AS: Partial<Record<Kind, string>> = {
  family: 'a group shot',
  event: 'an event',
  other: 'something else',
};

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
  const isOperator = may(request.caller, 'inspect');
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
      await refuseHashtag(request.message, deps);
      const answered = await answerFully(question, phrases, resolver, { ...deps, request, mayReadPrivately });
      return { ...answered, focus: { ...answered.focus, question: text } };
    }
    const hedge =
      isOperator && /\b(?:not|never|should|wish|want|might|maybe|if|would|will)\b|n['’]t\b|\?/i.test(text);
    return {
      reply: `I did not understand that${unchanged}.${hedge ? ' A question, a negation or a wish is no order.' : ''} ${offer}`,
      isDeclined: true,
    };
  } catch (error) {
    if (error instanceof UserError) return { reply: deps.wording.problem(error) };
    if (!(error instanceof Unread)) throw error;
    const part = isOperator
      ? inWords(error.words.map((words) => `“${escapeMarkdown(words)}”`))
      : 'all of that';
    return {
      reply: `I did not understand ${part}, so I gave no answer${unchanged}. ${offer}`,
      isDeclined: true,
    };
  }
}

/** No answer is narrowed to a hashtag, so only the gallery's one and only can be asked about. */
async function refuseHashtag(message: string, { collection, settings }: AskDeps): Promise<void> {
  const asked = hashtagAskedOf(message);
  if (!asked) return;
  const { shown } = await collection.hashtags(settings.hashtags);
  if (shown.length > 1 || !findTag(asked, shown)) throw new Unread([`#${asked}`]);
}

async function answerFully(
  question: Question,
  phrases: Phrases,
  resolver: Resolver,
  deps: AskDeps & { request: TurnRequest; mayReadPrivately: boolean },
): Promise<Answer> {
  const { collection, wording, request, classifier } = deps;
  const named = await resolver.whose(phrases);
  // "Who else has my Speedmaster?" looks beyond its asker.
  const owner = question.topic === 'people' ? undefined : named;
  const subjects = new Subjects(question, phrases, resolver, { ...deps, owner });
  await subjects.refuseUnread();

  const id = phrases.all.find(({ tag }) => tag === 'id')?.text;
  const post = subjects.isThis && (id || request.subject) ? await resolver.post(id ?? 'this') : undefined;
  if (post && !showsOneWatch(post.meta) && question.subjects.length === 0) return describeOther(post, deps);
  const found = await subjects.find(post, named);

  const inquiries = found.map((subject) => ({
    collection,
    wording,
    owner,
    names: classifier.names,
    calendar: resolver.calendar,
    ...subject,
    watches: subject.watches.filter(({ status }) => !question.status || status === question.status),
    isAsker: owner !== undefined && !phrases.has('author', 'they'),
    isMissing: subject.isNamed && subject.watches.length === 0 && question.topic !== 'people',
    maySeePrivateNotes: deps.mayReadPrivately,
  }));
  if (question.topic === 'compare' && inquiries.some(({ isMissing, brand }) => isMissing && !brand))
    throw new UserError('One of those is not in the gallery, so I cannot compare them.');
  const answers = await Promise.all(
    question.topic === 'compare'
      ? [compare(question, inquiries)]
      : inquiries.map((inquiry) => (inquiry.isMissing ? noSuchWatch(inquiry) : answer(question, inquiry))),
  );
  const unowned = phrases.has('me') && !named ? ['No owner is set, so this is about everyone.'] : [];
  return {
    reply: [...new Set(answers.map(({ reply }) => reply)), ...subjects.caveats, ...unowned].join('\n\n'),
    focus: { ...(answers.length === 1 && answers[0]?.focus), ...(post && { posts: [post.id] }) },
  };
}

async function describeOther(post: Post, { collection, wording }: AskDeps): Promise<Answer> {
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

async function answer(question: Exclude<Question, { topic: 'compare' }>, inquiry: Inquiry): Promise<Answer> {
  const { owner, wording, calendar } = inquiry;
  if (inquiry.caption)
    return listPosts(
      { ...question, topic: 'posts', isCount: question.topic === 'posts' && question.isCount },
      inquiry,
    );
  switch (question.topic) {
    case 'watches': {
      const isLookUp =
        inquiry.isNamed &&
        !inquiry.brand &&
        inquiry.watches.length === 1 &&
        !question.during &&
        !question.isCount &&
        !question.status;
      return isLookUp ? describe({ details: [] }, inquiry) : listWatches(question, inquiry);
    }
    case 'ranking':
      return rank(question, inquiry);
    case 'wears':
      return countWears(question, inquiry);
    case 'dates':
      return tellDates(question, inquiry);
    case 'about':
      return describe(question, inquiry);
    case 'posts':
      return listPosts(question, inquiry);
    case 'brands':
      return rankBrands(question, inquiry);
    case 'people':
      return listPeople(question, inquiry);
    case 'year': {
      const year = (question.period?.from ?? calendar.today).slice(0, 4);
      const path = `${owner ? paths.author(owner.handle) : ''}/year/${year}`;
      return {
        reply: `Here is ${link(`${year} in review`, wording.url(path))}: what arrived, what left, the most worn and the neglected.`,
      };
    }
    case 'spreadsheet': {
      const url = wording.url(`/watches.csv${owner ? `?handle=${encodeURIComponent(owner.handle)}` : ''}`);
      return {
        reply: `${link('This CSV file', url)} has a row for each watch, and opens in any spreadsheet.`,
      };
    }
  }
}
