import { isInPhrase } from '../mentions/hits.ts';
import { distinctiveWords, type ParsedPost } from '../mentions/parsed-post.ts';
import { traitsIn } from '../mentions/traits.ts';
import { filterMap } from '../text/memo.ts';
import { compoundEnd, isNumber, isUnspaced } from '../text/tokens.ts';
import type { History, KnownWatch } from './history.ts';
import { givenNamesIn } from './lessons.ts';

/** A word of a post that fits some of its author's watches. The ranker knows what each kind is worth. */
export interface Clue {
  kind: string;
  word: string;
  /** It follows "the" or "my". */
  isDefinite: boolean;
  watches: KnownWatch[];
}

export interface RetrievedWatch {
  watch: KnownWatch;
  clues: Clue[];
  /** One of the clues is a telling word of its name. */
  isCalled: boolean;
}

const NAME_CLUES = ['name-pair', 'name-unknown', 'name-known', 'code', 'shortened'];
/** The "one" of Diver One and the "ii" of Mark II name nothing by themselves. */
const NAME_PARTS = new Set(['one', 'ii', 'iii', 'day', 'time', 'date', 'no', 'not', 'watch', 'first']);

/** The author's watches that a post has a clue to. Those that it calls by name come first. */
export function retrieveWatches(post: ParsedPost, history: History): RetrievedWatch[] {
  if (history.newest().length === 0) return [];
  const found = new Map<KnownWatch, RetrievedWatch>();
  for (const clue of cluesIn(post, history)) {
    for (const watch of clue.watches) {
      const known = found.get(watch) ?? { watch, clues: [], isCalled: false };
      found.set(watch, known);
      if (known.clues.some(({ word }) => word === clue.word)) continue;
      known.clues.push(clue);
      known.isCalled ||= NAME_CLUES.includes(clue.kind);
    }
  }
  const share = ({ clues }: RetrievedWatch): number =>
    clues.reduce((sum, { watches }) => sum + 1 / watches.length, 0);
  return [...found.values()].sort(
    (one, other) => +other.isCalled - +one.isCalled || share(other) - share(one),
  );
}

function cluesIn(post: ParsedPost, history: History): Clue[] {
  const { tokens, catalogue } = post;
  const clues: Clue[] = [];
  const add = (kind: string, word: string, place: number, watches: KnownWatch[]): void => {
    if (watches.length > 0)
      clues.push({ kind, word, watches, isDefinite: place > 0 && post.isDefinite(place) });
  };
  tokens.forEach(({ word }, place) => {
    const name = nameClue(post, history, place);
    if (name) add(name.kind, post.spelt[place]?.word ?? word, place, name.watches);
    // "AM2" or "T-200" is several tokens.
    const end = compoundEnd(tokens, place);
    const pieces = end > place + 1 ? tokens.slice(place, end).map((token) => token.word) : [];
    if (pieces.some(isNumber)) add('code', pieces.join(''), place, history.called(pieces.join('')));
    // Snorkelling calls for the diver, and an airport for the GMT.
    const setting = catalogue.settings.get(word);
    if (setting) add('setting', word, -1, history.withTrait(setting));
    // The distinctive words, below, lack cues ("hesalite") and a last s ("Elvis").
    if ((post.isCue(place) || word.endsWith('s')) && !post.is(place, 'trait', 'colour', 'heirloom', 'filler'))
      add(`keyword-${catalogue.english.familiarity(word)}`, word, place, history.withTrait(word));
  });
  // A nickname from a watch's record counts as a word that only its name has.
  for (const { watch, words } of givenNamesIn(post, history))
    clues.push({ kind: 'name-unknown', word: words, isDefinite: true, watches: [watch] });
  for (const cue of post.cues('sequel')) add('sequel', post.quote(cue), -1, history.lastShown().slice(0, 1));
  for (const kind of ['heirloom', 'trait', 'colour'] as const) {
    for (const cue of post.cues(kind)) {
      if (!cue.sense || !traitsIn(post).includes(cue.sense)) continue;
      const isOfWatch = post.near(cue, 2, 'part', 'watch') || tokens[cue.end]?.word === 'one';
      add(isOfWatch ? `${kind}-of-watch` : kind, cue.sense, cue.start, history.withTrait(cue.sense));
    }
  }
  for (const word of distinctiveWords(post)) {
    const [known, users] = [history.withTrait(word), watchSaidOf(word, history)];
    if (known.length + users.length === 0) continue;
    const place = tokens.findIndex((token) => token.word === word);
    const familiarity = isUnspaced({ raw: word }) ? 'unspaced' : catalogue.english.familiarity(word);
    // What the catalogue says that a line is known for: "lightning" for a Milgauss.
    add(`keyword-${familiarity}`, word, place, known);
    add(
      `reused-${post.isEnglish || familiarity !== 'unknown' ? familiarity : 'foreign'}`,
      word,
      post.ledBy(place, 'preposition') ? -1 : place,
      users,
    );
  }
  return clues;
}

/** A word of a watch's name, its first letters ("the Navi") or its initials ("the SD"). */
function nameClue(
  post: ParsedPost,
  history: History,
  place: number,
): Pick<Clue, 'kind' | 'watches'> | undefined {
  const [{ word = '', raw = '' } = {}, next] = [post.spelt[place], post.spelt[place + 1]];
  const isStyle = post.is(place, 'trait', 'variant');
  if (word.length < 2 || (post.isCue(place) && !isStyle)) return undefined;
  const watches = history.called(word);
  // Two words of a name in a row are telling, however plain each is.
  const ofBoth = next?.gap === ' ' ? watches.filter(({ words }) => words.includes(next.word)) : [];
  if (ofBoth.length > 0) return { kind: 'name-pair', watches: ofBoth };
  if (NAME_PARTS.has(word)) return undefined;
  if (isNumber(word)) return { kind: word.length > 2 ? 'code' : 'name-number', watches };
  const familiarity = post.catalogue.english.familiarity(word);
  if (watches.length > 0 && isInPhrase(post, { start: place, end: place + 1 }))
    return { kind: 'name-in-phrase', watches };
  if (watches.length > 0)
    return { kind: isStyle || word.length < 3 ? 'name-style' : `name-${familiarity}`, watches };
  const isShort =
    familiarity === 'unknown' ||
    (familiarity === 'known' && /(?:y|ie)$/.test(word)) ||
    (raw.length < 4 && raw === raw.toUpperCase());
  if (!isShort || isStyle) return undefined;
  return {
    kind: word.length > 5 || post.isDefinite(place) ? 'shortened' : 'initials',
    watches: history.shortenedTo(word),
  };
}

/** The watch of which the author has used a word, if they have used it of no other. */
function watchSaidOf(word: string, history: History): KnownWatch[] {
  const posts = history.postsUsing(word);
  if (posts.length === 0) return [];
  const watches = new Set(filterMap(posts, ({ id }) => history.watch(id)));
  return watches.size === 1 ? [...watches] : [];
}
