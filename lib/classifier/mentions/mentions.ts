import type { Brand, Line } from '../catalogue/catalogue.ts';
import type { Facts } from '../features/feature.ts';
import type { Span } from '../text/tokens.ts';
import { findHits, type Hit, isCompared, type Owns } from './hits.ts';
import { type ModelWord, modelWordsAt } from './model-words.ts';
import type { ParsedPost } from './parsed-post.ts';

/** `shown` is in the picture, as far as the words say. `thing` is a Rolex clock or an Omega catalogue. */
export type Role = 'shown' | 'compared' | 'wished' | 'thing';

/** One watch that a post speaks of, however many times. */
export interface Mention {
  brand: Brand;
  lines: Line[];
  extra: ModelWord[];
  code: string | undefined;
  spans: [Span, ...Span[]];
  role: Role;
  /** `doubtful`: the words could well mean something else. `guessed`: the catalogue lacks the brand. */
  basis: 'named' | 'doubtful' | 'guessed';
  /** What a doubtful name or a guess rests on. */
  facts?: Facts;
}

/** The watches that a post names beyond doubt, then those that it may name. */
export function findMentions(post: ParsedPost, owns: Owns): Mention[] {
  const hits = findHits(post, owns);
  const doubtful = hits
    .filter((hit) => hit.doubtful)
    .flatMap((hit) => {
      const facts = { strength: owns(hit) ? 'owned' : `${hit.strength}-${hit.line ? 'line' : 'brand'}` };
      return mentionsOf(post, [hit]).map((mention) => ({ ...mention, facts }));
    });
  const certain = hits.filter((hit) => !hit.doubtful);
  return [...mentionsOf(post, certain), ...doubtful];
}

export function isShown({ role, basis }: Mention): boolean {
  return role === 'shown' && basis === 'named';
}

function mentionsOf(post: ParsedPost, hits: Hit[]): Mention[] {
  const mentions: Mention[] = [];
  let previous: Mention | undefined;
  for (const run of runsOf(post, hits)) {
    const [span] = run.spans;
    // "sold the Seiko and the Tissot" sells both.
    const sharesRole =
      previous &&
      previous.role !== 'shown' &&
      post.sameClause(previous.spans[0].start, span.start) &&
      areListed(post, previous.spans[0], span);
    run.role = previous && sharesRole ? previous.role : roleOf(post, span);
    const same = mentions.find((known) => known.role === run.role && areOneWatch(post, known, run));
    if (same) {
      absorb(same, run);
      same.spans.push(span);
    } else mentions.push(run);
    previous = run;
  }
  // People add other brands' hashtags for reach.
  const isOnlyTagged = (mention: Mention): boolean =>
    mention.spans.every(({ start }) => post.tokens[start]?.inHashtag);
  const written = mentions.filter((mention) => !isOnlyTagged(mention));
  return written.some(isShown) ? written : mentions;
}

/** Joins hits that stand side by side, as in "Omega | Seamaster | 300". */
function runsOf(post: ParsedPost, hits: Hit[]): Mention[] {
  const runs: Mention[] = [];
  for (const [place, hit] of hits.entries()) {
    const { words, end } = modelWordsAt(post, hit.end, hits[place + 1]?.start ?? post.tokens.length);
    const run: Mention = {
      brand: hit.brand,
      lines: hit.line ? [hit.line] : [],
      extra: words,
      code: hit.code,
      spans: [{ start: hit.start, end }],
      role: 'shown',
      basis: hit.doubtful ? 'doubtful' : 'named',
    };
    const last = runs.at(-1);
    const isUnbroken =
      post.sameClause(hit.start - 1, hit.start) && !/[/\p{So}]/u.test(post.tokens[hit.start]?.gap ?? '');
    if (last?.brand === hit.brand && last.spans[0].end === hit.start && isUnbroken) {
      absorb(last, run);
      last.spans[0].end = end;
    } else {
      runs.push(run);
    }
  }
  return runs;
}

/** "X and Y", "X vs the Y", "X, Y" and "X / Y". */
export function areListed(post: ParsedPost, one: Span, other: Span): boolean {
  if (other.start < one.end || other.start - one.end > 5) return false;
  if (post.tokens[one.start]?.sentence !== post.tokens[other.start]?.sentence && other.start > one.end)
    return false;
  let joined = /[,/|、\n]/.test(post.tokens[one.end]?.gap ?? '') && other.start === one.end;
  for (let place = one.end; place < other.start; place++) {
    if (post.is(place, 'and')) joined = true;
    else if (
      !post.is(place, 'article', 'mine', 'colour', 'trait', 'new', 'watch', 'heirloom') &&
      post.tokens[place]?.word !== 's'
    )
      return false;
  }
  return joined;
}

export function namesModel({ lines, extra, code }: Mention): boolean {
  return code !== undefined || lines.some(({ isRange }) => !isRange) || extra.some(({ firm }) => firm);
}

function roleOf(post: ParsedPost, span: Span): Role {
  if (isCompared(post, span)) return 'compared';
  const lendsStrap =
    post.followedBy(span, 1, 'strap') &&
    post.ledBy(span.start, 'preposition') &&
    !post.ledBy(span.start, 'mine');
  if (lendsStrap || post.followedBy(span, 2, 'object')) return 'thing';
  return post.ledBy(span.start, 'wish') && !post.ledBy(span.start, 'mine') ? 'wished' : 'shown';
}

function areOneWatch(post: ParsedPost, one: Mention, other: Mention): boolean {
  if (one.brand.key !== other.brand.key) return false;
  if (!namesModel(one) || !namesModel(other)) return true;
  const own = one.lines.filter(({ isRange }) => !isRange);
  const others = other.lines.filter(({ isRange }) => !isRange);
  const last = one.spans.at(-1) ?? one.spans[0];
  const isJoined = areListed(post, last, other.spans[0]) && other.spans[0].start > last.end;
  if (isJoined) return false;
  if (own.length === 0 || others.length === 0) return !(one.code && other.code) || one.code === other.code;
  return own.some((line) => others.some((next) => isWithin(line, next) || isWithin(next, line)));
}

export function isWithin(line: Line, other: Line): boolean {
  return line.words.every((word) => other.words.includes(word));
}

function absorb(mention: Mention, other: Mention): void {
  mention.lines.push(...other.lines.filter((line) => !mention.lines.includes(line)));
  mention.extra.push(...other.extra.filter(({ key }) => !mention.extra.some((word) => word.key === key)));
  mention.code ??= other.code;
}

/** Whether the post says that a watch, and not just its strap, is newly owned. */
export function saysNew(post: ParsedPost, mention: Mention | undefined): boolean {
  const isOfWatch = (cue: Span): boolean =>
    !post.near(cue, 3, 'strap', 'strap-maker', 'object') && !post.followedBy(cue, 1, 'part');
  if (post.cues('acquired').some((cue) => isOfWatch(cue) && !post.near(cue, 8, 'long-ago'))) return true;
  if (mention?.spans.some(({ start }) => post.ledBy(start, 'new'))) return true;
  return post.cues('new').some((cue) => isOfWatch(cue) && post.followedBy(cue, 2, 'watch', 'trait'));
}
