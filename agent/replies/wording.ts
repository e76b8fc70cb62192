import { capitalise } from '../../lib/base/capitalise.ts';
import { QuotingError, type UserError } from '../../lib/base/errors.ts';
import { sayDay } from '../../lib/base/time-zone.ts';
import type { WatchNames } from '../../lib/classifier/classifier.ts';
import type { Classification, WatchMeta } from '../../lib/collection/classification.ts';
import type { Change, WatchChange } from '../../lib/collection/collection.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Post } from '../../lib/collection/post.ts';
import type { MakersPrice } from '../../lib/collection/price.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { localUrl, type Settings } from '../../lib/config/settings.ts';
import { formatMoney } from '../../lib/prices/money.ts';
import { Unclear } from '../errors.ts';
import { Calendar } from '../language/periods.ts';
import { bullets, counted, escapeMarkdown, link, shorten } from './markdown.ts';

const EXCERPT_CHARACTERS = 80;
export const TEXT_CHARACTERS = 400;
const MAX_THUMBNAILS = 3;
const MAX_LISTED = 20;
export const DETAILS = ['nickname', 'reference', 'year', 'strap', 'notes'] as const;

type Classified = Classification & Pick<WatchMeta, 'named_by_author'>;

/** How posts and watches are put into words for people, as Markdown. */
export class Wording {
  /** False with the classifier off, when nothing speaks of watches or kinds. */
  readonly watches: boolean;
  readonly #galleryUrl: string;
  readonly calendar: Calendar;
  readonly #publicNames: WatchNames | undefined;

  /** `publicNames` is given for a reply that the bot posts, which holds no stranger's words. */
  constructor(
    { gallery, classifier, timeZone }: Pick<Settings, 'gallery' | 'classifier' | 'timeZone'>,
    publicNames?: WatchNames,
  ) {
    this.#publicNames = publicNames;
    this.calendar = new Calendar(timeZone);
    this.watches = classifier.model !== 'off';
    this.#galleryUrl = gallery.url ?? localUrl(gallery.host, gallery.port);
  }

  get isPublic(): boolean {
    return this.#publicNames !== undefined;
  }

  /** A stranger's words as Markdown, or nothing in public. */
  quote(text: string): string {
    return this.isPublic ? '' : escapeMarkdown(text);
  }

  /** A watch's detail, unless it is its author's words and the reply is posted. */
  detail(watch: Watch, field: (typeof DETAILS)[number]): string | number | null {
    return this.isPublic && watch.byAuthor.some((each) => each === field) ? null : watch[field];
  }

  /** Plain text. A name comes from a caption, so in public it is cut down to what the catalogue knows. */
  watchName({ brand, model }: Partial<Classification>, isOperators = false): string {
    if (this.#publicNames && !isOperators) return this.#publicNames.publicName(brand ?? '', model) ?? '';
    return [brand, model].filter(Boolean).join(' ');
  }

  url(path: string): string {
    return this.#galleryUrl + path;
  }

  /** The post's id as a link, and its author. */
  name({ id, author }: Post): string {
    return `${link(id, this.url(paths.post(id)))} by @${escapeMarkdown(author.handle)}`;
  }

  thumbnail({ pictures, hero }: Pick<Post, 'pictures' | 'hero'>): string {
    const thumb = (pictures[hero] ?? pictures[0])?.thumb;
    const base = this.url('/');
    return thumb && URL.canParse(thumb, base) ? `!${link('thumbnail', new URL(thumb, base).href)}` : '';
  }

  classification(meta: Classified | null | undefined, corrected = false): string {
    return escapeMarkdown(this.plainClassification(meta, corrected));
  }

  plainClassification(meta: Classified | null | undefined, corrected = false): string {
    if (!meta) return 'unclassified';
    const name = this.watchName(meta, corrected && meta.kind === 'unique-watch' && !meta.named_by_author);
    const first = meta.references_post_id && `of ${meta.references_post_id}`;
    return [meta.kind, first, first && name ? `(${name})` : name].filter(Boolean).join(' ');
  }

  /** A post in a list. */
  line(post: Post): string {
    const excerpt = this.quote(shorten(post.text, EXCERPT_CHARACTERS));
    const parts = [
      `${this.name(post)}, ${this.dayOf(post)}`,
      this.watches && this.classification(post.meta, post.corrected),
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
      .slice(0, MAX_LISTED)
      .map((post) =>
        posts.length > MAX_THUMBNAILS ? say(post) : `${say(post)} ${this.thumbnail(post)}`.trim(),
      );
    const rest = posts.length - lines.length;
    return rest > 0 ? [...lines, `… and ${counted(rest, 'more post')}`] : lines;
  }

  /** What changed, from what to what. */
  changes(changes: Change[]): string[] {
    const byId = new Map(changes.map((change) => [change.id, change]));
    const posts = changes.flatMap(({ before, after }) => after ?? before ?? []);
    return this.lines(posts, (post) => `${this.name(post)}: ${this.#difference(byId.get(post.id))}.`);
  }

  /** Plain text. */
  cause(problem: UserError): string {
    return this.isPublic && problem instanceof QuotingError ? problem.unquoted : problem.message;
  }

  /** Candidates are numbered, and have pictures, so that "the second" can choose one. */
  problem(problem: UserError): string {
    const message = escapeMarkdown(this.cause(problem));
    const { posts = [], watches = [], total = 0 } = problem instanceof Unclear ? problem.candidates : {};
    const lines = [
      ...posts.map((post) => `${this.line(post)} ${this.thumbnail(post)}`),
      ...watches.map(
        (watch) =>
          `${this.watchTitle(watch, true)}, ${counted(watch.postCount, 'post')} since ${sayDay(this.calendar.dayOf(watch.firstAt))} ${this.cover(watch)}`,
      ),
    ].map((line, at) => `${at + 1}. ${line.trim()}`);
    const more = total > lines.length ? `… and ${total - lines.length} more` : '';
    return [message, lines.join('\n'), more].filter(Boolean).join('\n\n');
  }

  dayOf({ sortAt }: Post): string {
    return this.calendar.dayOf(sortAt);
  }

  /** Plain text. */
  watchLabel(watch: Watch): string {
    return this.watchName(watch, watch.named && !watch.byAuthor.includes('name')) || 'watch';
  }

  /** "the [Seiko SKX007](…) (sold)", or with its owner "ann.example's …". With no "@", nobody is notified. */
  watchTitle(watch: Watch, withOwner = false): string {
    const { id, owner, status } = watch;
    const nickname = this.detail(watch, 'nickname');
    return [
      withOwner ? `${escapeMarkdown(owner.handle)}'s` : 'the',
      link(this.watchLabel(watch), this.url(paths.watch(id))),
      nickname && `“${escapeMarkdown(`${nickname}`)}”`,
      status !== 'owned' && `(${status})`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  cover({ cover }: Watch): string {
    return this.thumbnail({ pictures: [cover.picture], hero: 0 });
  }

  status({ status, statusAt }: Watch): string {
    if (status === 'owned') return 'owned';
    return statusAt ? `${status} ${status === 'sold' ? 'on' : 'since'} ${sayDay(statusAt)}` : status;
  }

  /** "$750 at brewwatches.com, as of 3 March 2026" */
  price(price: MakersPrice): string {
    const day = sayDay(this.calendar.dayOf(Date.parse(price.fetchedAt)));
    return `${formatMoney(price)} at ${link(price.productDomain, price.productUrl)}, as of ${day}`;
  }

  /** Each watch that changed, from what to what. */
  watchChanges(changes: WatchChange['watches']): string[] {
    return (this.watches ? changes : []).flatMap(({ before, after }) => {
      if (!after)
        return before ? `${capitalise(this.watchTitle(before))} is no longer a watch of its own.` : [];
      if (!before)
        return `New in the gallery: ${this.watchTitle(after)}, with ${counted(after.postCount, 'post')}.`;
      const values: [string, (watch: Watch) => unknown][] = [
        ['name', (watch) => this.watchLabel(watch)],
        ['status', (watch) => this.status(watch)],
        ...DETAILS.map((field): (typeof values)[0] => [
          field,
          (watch) => this.detail(watch, field) ?? (watch[field] && "its owner's"),
        ]),
        ['posts', ({ postCount }) => postCount],
      ];
      const brief = (value: unknown): string =>
        escapeMarkdown(shorten(`${value ?? 'none'}`, TEXT_CHARACTERS));
      const differences = values
        .filter(([, read]) => read(before) !== read(after))
        .map(([field, read]) => `${field} ${brief(read(before))} → **${brief(read(after))}**`);
      if (before.cover.picture.thumb !== after.cover.picture.thumb)
        differences.push(`new cover ${this.cover(after)}`);
      const title = link(this.watchLabel(after), this.url(paths.watch(after.id)));
      return differences.length > 0 ? `${title}: ${differences.join('; ')}.` : [];
    });
  }

  #difference(change: Change | undefined): string {
    const { before, after } = change ?? {};
    if (!before) return 'back in the gallery';
    if (!after) return 'removed from the gallery';
    if (before.hero !== after.hero) return `hero image ${before.hero + 1} → **image ${after.hero + 1}**`;
    if (!this.watches) return `hero image ${after.hero + 1}, as before`;
    const [was, is] = [
      this.classification(before.meta, before.corrected),
      this.classification(after.meta, after.corrected),
    ];
    if (was !== is) return `${was} → **${is}**`;
    if (before.watchIds.length !== after.watchIds.length && after.meta?.kind === 'family')
      return `**family**, now with ${counted(after.watchIds.length, 'watch', 'watches')}`;
    if (before.corrected === after.corrected) return `**${is}**, as before`;
    return after.corrected ? `confirmed as **${is}**` : `override cleared, still **${is}**`;
  }
}
