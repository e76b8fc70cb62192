import { readSkill } from '../../config/skills.ts';
import { candidatesFor } from '../history/match.ts';
import type { Past } from '../history/past.ts';
import { recall } from '../history/recall.ts';
import type { Watch } from '../history/watch.ts';
import type { Judgement } from '../judgement.ts';
import { findHits } from '../reading/hits.ts';
import { findMentions } from '../reading/mentions.ts';
import type { Passage, PostText } from '../reading/passage.ts';

/** In tokens. With the skill and a retry's complaint they come to less than 3,000. */
const ALLOWANCE = { houseRules: 650, text: 600, alt: 200, shortlist: 550, name: 30 };
const MOST_WATCHES = 12;

export function systemPrompt(houseRules: string | null): string {
  const rules = clip(houseRules?.trim() ?? '', ALLOWANCE.houseRules);
  return readSkill('watch-classifier') + (rules && `\n\n## House rules\n\n${rules}`);
}

/** JSON, so that nothing in a post can pass for the prompt's own words. */
export function question(post: PostText, passage: Passage, past: Past, guess: Judgement): string {
  const listed: object[] = [];
  let left = ALLOWANCE.shortlist;
  for (const watch of shortlist(passage, past, guess)) {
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
function shortlist(passage: Passage, past: Past, guess: Judgement): Watch[] {
  const chosen = past.watch(guess.references_post_id ?? '');
  const named = findMentions(passage, findHits(passage, past.owns)).flatMap((mention) =>
    candidatesFor(mention, past).slice(0, 5),
  );
  const recalled = recall(passage, past)
    .slice(0, 4)
    .map(({ watch }) => watch);
  const all = [...(chosen ? [chosen] : []), ...named, ...recalled, ...past.lastShown(), ...past.newest()];
  return [...new Set(all)].slice(0, MOST_WATCHES);
}

function namesOf({ brand, model }: Pick<Judgement, 'brand' | 'model'>): Pick<Judgement, 'brand' | 'model'> {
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
