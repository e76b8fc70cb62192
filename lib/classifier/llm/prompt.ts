import { readSkill } from '../../config/skills.ts';
import type { History, KnownWatch } from '../history/history.ts';
import { watchesNamedLike } from '../history/match.ts';
import { retrieveWatches } from '../history/retrieve.ts';
import { findHits } from '../mentions/hits.ts';
import { findMentions } from '../mentions/mentions.ts';
import type { ParsedPost, PostText } from '../mentions/parsed-post.ts';
import type { Prediction } from '../prediction.ts';

/** In tokens. With the skill and a retry's complaint they come to less than 3,000. */
const ALLOWANCE = { houseRules: 650, text: 600, alt: 200, shortlist: 550, name: 30 };
const MOST_WATCHES = 12;

export function systemPrompt(houseRules: string | null): string {
  const rules = clip(houseRules?.trim() ?? '', ALLOWANCE.houseRules);
  return readSkill('watch-classifier') + (rules && `\n\n## House rules\n\n${rules}`);
}

/** JSON, so that nothing in a post can pass for the prompt's own words. */
export function question(post: PostText, parsed: ParsedPost, history: History, guess: Prediction): string {
  const listed: object[] = [];
  let left = ALLOWANCE.shortlist;
  for (const watch of shortlist(parsed, history, guess)) {
    const row = { id: watch.id, ...namesOf(watch), traits: watch.traits.slice(0, 4).join(' ') || undefined };
    left -= tokensIn(JSON.stringify(row));
    if (left >= 0) listed.push(row);
  }
  return JSON.stringify({
    earlier_watches: listed,
    post: { text: clip(post.text, ALLOWANCE.text), alt: clip(post.alt, ALLOWANCE.alt) || undefined },
    rule_based_guess: { kind: guess.kind, ...namesOf(guess), references_post_id: guess.references_post_id },
  });
}

/** The likeliest first: what the catalogue chose, what the post names or recalls, then what was worn or bought last. */
function shortlist(parsed: ParsedPost, history: History, guess: Prediction): KnownWatch[] {
  const chosen = history.watch(guess.references_post_id ?? '');
  const named = findMentions(parsed, findHits(parsed, history.owns)).flatMap((mention) =>
    watchesNamedLike(mention, history).slice(0, 5),
  );
  const retrieved = retrieveWatches(parsed, history)
    .slice(0, 4)
    .map(({ watch }) => watch);
  const all = [
    ...(chosen ? [chosen] : []),
    ...named,
    ...retrieved,
    ...history.lastShown(),
    ...history.newest(),
  ];
  return [...new Set(all)].slice(0, MOST_WATCHES);
}

function namesOf({ brand, model }: Pick<Prediction, 'brand' | 'model'>): Pick<Prediction, 'brand' | 'model'> {
  return { brand: brand && clip(brand, ALLOWANCE.name), model: model && clip(model, ALLOWANCE.name) };
}

/** Errs high for the tokenizers in use: English runs to about four letters a token, and other scripts to far fewer. */
function cost(character: string): number {
  if (/[a-z ]/i.test(character)) return 0.28;
  return character < ' ' ? 4 : Math.max(1, Buffer.byteLength(character) - 1);
}

function tokensIn(text: string): number {
  return [...text].reduce((sum, character) => sum + cost(character), 0);
}

function clip(text: string, tokens: number): string {
  let [kept, left] = ['', tokens];
  for (const character of text) {
    left -= cost(character);
    if (left < 0) return `${kept}…`;
    kept += character;
  }
  return kept;
}
