import { readSkill } from '../../config/skills.ts';
import type { Evidence } from '../features/evidence.ts';
import type { KnownWatch } from '../history/history.ts';
import type { PostText } from '../mentions/parsed-post.ts';
import type { Prediction } from '../prediction.ts';
import { CANNOT_TELL } from './answer.ts';

export interface Pictures {
  /** The post's. */
  own: string;
  /** By the id of a watch's first post. */
  covers: Map<string, string>;
}

/** In tokens. With the skill and a retry's complaint they come to less than 3,000. */
const ALLOWANCE = { houseRules: 650, text: 600, alt: 200, shortlist: 500, name: 30 };
const MAX_WATCHES = 12;

export function systemPrompt(houseRules: string | null): string {
  const rules = clip(houseRules?.trim() ?? '', ALLOWANCE.houseRules);
  return readSkill('watch-classifier') + (rules && `\n\n## House rules\n\n${rules}`);
}

/** JSON, so that nothing in a post can pass for the prompt's own words. */
export function question(
  post: PostText,
  evidence: Evidence,
  guess: Prediction,
  pictures: Pictures | undefined,
): { text: string; pictureUrls?: string[] } {
  const listed: object[] = [];
  const pictureUrls = pictures && [pictures.own];
  let left = ALLOWANCE.shortlist;
  for (const watch of shortlist(evidence, guess)) {
    const sold = evidence.history.isSold(watch) || undefined;
    const row = {
      id: watch.id,
      ...namesOf(watch),
      traits: watch.traits.slice(0, 4).join(' ') || undefined,
      sold,
    };
    left -= tokensIn(JSON.stringify(row));
    if (left < 0) break;
    const cover = pictures?.covers.get(watch.id);
    listed.push({ ...row, picture: cover && pictureUrls?.push(cover) });
  }
  const text = JSON.stringify({
    earlier_watches: listed,
    post: {
      text: clip(post.text, ALLOWANCE.text),
      alt: clip(post.alt, ALLOWANCE.alt) || undefined,
      picture: pictures && 1,
    },
    rule_based_guess: {
      kind: guess.unidentified ? CANNOT_TELL : guess.kind,
      ...namesOf(guess),
      references_post_id: guess.references_post_id,
    },
  });
  return { text, pictureUrls };
}

/** The likeliest first: what the catalogue chose, what the post names or recalls, then what was worn or bought last. */
export function shortlist(
  { history, subjects, retrieved, lastShown, newest }: Evidence,
  guess: Prediction,
): KnownWatch[] {
  const chosen = [guess.references_post_id, ...(guess.suggestions ?? []).map(({ watchId }) => watchId)];
  const named = subjects.flatMap(({ matches }) => matches.slice(0, 5));
  const all = [
    ...chosen.flatMap((id) => history.watch(id ?? '') ?? []),
    ...[...named, ...retrieved.slice(0, 4)].map(({ watch }) => watch),
    ...[...lastShown, ...newest].filter((watch) => !history.isSold(watch)),
  ];
  return [...new Set(all)].slice(0, MAX_WATCHES);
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
