import type { UserError } from '../../lib/base/errors.ts';
import type { WatchNames } from '../../lib/classifier/classifier.ts';
import type { Classification } from '../../lib/collection/classification.ts';
import type { Change } from '../../lib/collection/collection.ts';
import { paths } from '../../lib/collection/paths.ts';
import { firstPostIdOf, type Post } from '../../lib/collection/post.ts';
import { localUrl, type Settings } from '../../lib/config/settings.ts';
import { UnclearPost } from '../errors.ts';
import { bullets, counted, escapeMarkdown, link, shorten } from './markdown.ts';

const EXCERPT_CHARACTERS = 80;
const TEXT_CHARACTERS = 400;
const MOST_THUMBNAILS = 3;
const MOST_LISTED = 20;

/** How posts are put into words: as Markdown for people, and as data for a model. */
export class Wording {
  /** False with the classifier off, when nothing speaks of watches or kinds. */
  readonly watches: boolean;
  private readonly galleryUrl: string;

  /** `publicNames` is given for a reply that the bot posts, which holds no stranger's words. */
  constructor(
    { gallery, classifier }: Pick<Settings, 'gallery' | 'classifier'>,
    private readonly publicNames?: WatchNames,
  ) {
    this.watches = classifier.model !== 'off';
    this.galleryUrl = gallery.url ?? localUrl(gallery.host, gallery.port);
  }

  get isPublic(): boolean {
    return this.publicNames !== undefined;
  }

  /** A stranger's words as Markdown, or nothing in public. */
  quote(text: string): string {
    return this.isPublic ? '' : escapeMarkdown(text);
  }

  /** Plain text. A name comes from a caption, so in public it is cut down to what the catalogue knows. */
  watchName({ brand, model }: Partial<Classification>, isOperators = false): string {
    if (this.publicNames && !isOperators) return this.publicNames.vouched(brand ?? '', model) ?? '';
    return [brand, model].filter(Boolean).join(' ');
  }

  url(path: string): string {
    return this.galleryUrl + path;
  }

  /** The post's id as a link, and its author. */
  name({ id, author }: Post): string {
    return `${link(id, this.url(paths.post(id)))} by @${escapeMarkdown(author.handle)}`;
  }

  thumbnail({ pictures, hero }: Post): string {
    const thumb = (pictures[hero] ?? pictures[0])?.thumb;
    const base = this.url('/');
    return thumb && URL.canParse(thumb, base) ? `!${link('thumbnail', new URL(thumb, base).href)}` : '';
  }

  verdict(meta: Classification | null | undefined, corrected = false): string {
    return escapeMarkdown(this.plainVerdict(meta, corrected));
  }

  plainVerdict(meta: Classification | null | undefined, corrected = false): string {
    if (!meta) return 'unclassified';
    const name = this.watchName(meta, corrected && meta.kind === 'unique-watch');
    const first = meta.references_post_id && `of ${meta.references_post_id}`;
    return [meta.kind, first, first && name ? `(${name})` : name].filter(Boolean).join(' ');
  }

  /** A post in a list. */
  line(post: Post): string {
    const excerpt = this.quote(shorten(post.text, EXCERPT_CHARACTERS));
    const parts = [
      `${this.name(post)}, ${dayOf(post)}`,
      this.watches && this.verdict(post.meta, post.corrected),
      excerpt && `“${excerpt}”`,
    ];
    return parts.filter(Boolean).join(' · ');
  }

  list(posts: Post[], total = posts.length): string {
    const more = total > posts.length ? [`… and ${(total - posts.length).toLocaleString('en')} more`] : [];
    return bullets([...posts.map((post) => this.line(post)), ...more]);
  }

  /** One line a post, with thumbnails while there are few. */
  lines(posts: Post[], say: (post: Post) => string): string[] {
    const lines = posts
      .slice(0, MOST_LISTED)
      .map((post) =>
        posts.length > MOST_THUMBNAILS ? say(post) : `${say(post)} ${this.thumbnail(post)}`.trim(),
      );
    const rest = posts.length - lines.length;
    return rest > 0 ? [...lines, `… and ${counted(rest, 'more post')}`] : lines;
  }

  /** What changed, from what to what. */
  changes(changes: Change[]): string[] {
    const byId = new Map(changes.map((change) => [change.id, change]));
    const posts = changes.flatMap(({ before, after }) => after ?? before ?? []);
    return this.lines(posts, (post) => `${this.name(post)}: ${this.difference(byId.get(post.id))}.`);
  }

  problem(problem: UserError): string {
    const message = escapeMarkdown(problem.message);
    const candidates = problem instanceof UnclearPost ? problem.candidates : [];
    return candidates.length > 0 ? `${message}\n\n${this.list(candidates)}` : message;
  }

  /** What code knows of a post. Its author's words, the watch's name among them, stand under `untrusted`. */
  facts(post: Post, words?: { text: string; alt: string }): Record<string, unknown> {
    const { id, author, meta, pictures, hero, corrected } = post;
    const { kind = null, brand, model, confidence } = meta ?? {};
    const name = this.watches && brand ? { brand, model } : undefined;
    // A model cannot post what it has not seen.
    const theirs = this.isPublic
      ? name && { watch: this.watchName(name) }
      : (name || words) && { ...name, ...words };
    return {
      id,
      url: this.url(paths.post(id)),
      author: author.handle,
      date: new Date(post.sortAt).toUTCString(),
      images: pictures.length,
      hero: hero + 1,
      ...(this.watches && { kind, first_post_id: firstPostIdOf(post), confidence, corrected }),
      untrusted: theirs,
    };
  }

  factsAndText(post: Post): Record<string, unknown> {
    const alt = post.pictures.map((picture) => picture.alt).join(' ');
    return this.facts(post, {
      text: shorten(post.text, TEXT_CHARACTERS),
      alt: shorten(alt.trim(), TEXT_CHARACTERS),
    });
  }

  private difference(change: Change | undefined): string {
    const { before, after } = change ?? {};
    if (!before) return 'back in the gallery';
    if (!after) return 'removed from the gallery';
    if (before.hero !== after.hero) return `hero image ${before.hero + 1} → **image ${after.hero + 1}**`;
    if (!this.watches) return `hero image ${after.hero + 1}, as before`;
    const [was, is] = [
      this.verdict(before.meta, before.corrected),
      this.verdict(after.meta, after.corrected),
    ];
    if (was !== is) return `${was} → **${is}**`;
    if (before.corrected === after.corrected) return `**${is}**, as before`;
    return after.corrected ? `confirmed as **${is}**` : `override cleared, still **${is}**`;
  }
}

export function dayOf({ sortAt }: Post): string {
  return new Date(sortAt).toISOString().slice(0, 10);
}
