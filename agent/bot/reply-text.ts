import { AppBskyRichtextFacet } from '@atproto/api';
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { detectFacets, shortenToPost } from '../../lib/bluesky/post-text.ts';
import { QUESTION_WORDS } from '../language/vocabulary.ts';
import type { Message } from './event.ts';

/** A longer link would leave no room for the answer. */
const LONGEST_LINK = 160;

/**
 * An agent's Markdown as one post that ends in a link to the gallery: the first that the reply has, or the
 * front page. The link is spelled out, because Bluesky's app warns of one that hides behind other words.
 */
export function replyText(markdown: string, galleryUrl: string): string {
  const tree = fromMarkdown(markdown.toWellFormed());
  const text = plainText(tree)
    .split('\n')
    .map((line) => line.trimEnd())
    .filter(Boolean)
    .join('\n')
    .trim();
  const spelledOut = text.match(/https?:\/\/\S*[^\s.,;:!?)]/g) ?? [];
  const link =
    [...linksIn(tree), ...spelledOut]
      .map((url) => (url.startsWith('/') ? galleryUrl + url : url))
      .find((url) => url.startsWith(`${galleryUrl}/`) && url.length <= LONGEST_LINK && !/\s/.test(url)) ??
    galleryUrl;

  const words = text.endsWith(link) ? text.slice(0, -link.length).trimEnd() : text;
  // Apps take a full stop or a bracket at the end of a link for punctuation.
  const safeLink = link.replace(/[.,;:!?)]$/, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
  return shortenToPost(words, `\n${safeLink}`).trimStart();
}

/** Whatever a model wrote, a reply links only to the gallery, tags nothing and notifies only the asker. */
export async function replyFacets(
  text: string,
  galleryUrl: string,
  asker: Message['author'],
): Promise<AppBskyRichtextFacet.Main[]> {
  const facets = await detectFacets(text, async (handle) => (handle === asker.handle ? asker.did : null));
  return facets.filter(({ features: [feature] }) =>
    AppBskyRichtextFacet.isLink(feature)
      ? `${feature.uri}/`.startsWith(`${galleryUrl}/`)
      : AppBskyRichtextFacet.isMention(feature),
  );
}

function plainText(node: Nodes): string {
  if (node.type === 'break') return '\n';
  if ('value' in node) return node.value;
  if (!('children' in node)) return '';
  const parts = node.children.map(plainText);
  if (node.type === 'listItem') return `• ${parts.join('\n')}`;
  return parts.join(['root', 'list', 'blockquote'].includes(node.type) ? '\n' : '');
}

function linksIn(node: Nodes): string[] {
  if (node.type === 'link') return [node.url];
  return 'children' in node ? node.children.flatMap(linksIn) : [];
}

const RUN = 4;
/** "Seikos in the gallery" is the question's own wording, and says nothing. */
const FEWEST_TELLING_WORDS = 2;
const ADDRESS = /^[^@].*\.\p{L}{2}/u;
/** With the dots of an address and the "@" of a handle. Chinese and Japanese go by the character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}]|@?[\p{L}\p{N}]+(?:[.-][\p{L}\p{N}]+)*/gu;

/** Whether a model's reply repeats an address, or a run of words, that a stranger wrote. */
export function echoes(reply: string, strangersText: string): boolean {
  const [ours, theirs] = [foldedWords(reply), foldedWords(strangersText)];
  // Also the part of one: a model may drop what was stuck to its front. A handle that was asked about is fine.
  const isTheirAddress = (word: string): boolean =>
    ADDRESS.test(word) && theirs.some((each) => each !== `@${word}` && each.includes(word));
  const theirRuns = new Set(runsOf(theirs));
  return ours.some(isTheirAddress) || runsOf(ours).some((run) => theirRuns.has(run));
}

function foldedWords(text: string): string[] {
  return text.normalize('NFKC').toLowerCase().match(WORD) ?? [];
}

function runsOf(words: string[]): string[] {
  return words
    .map((_, start) => words.slice(start, start + RUN))
    .filter(
      (run) =>
        run.length === RUN && run.filter((word) => !QUESTION_WORDS.has(word)).length >= FEWEST_TELLING_WORDS,
    )
    .map((run) => run.join(' '));
}
