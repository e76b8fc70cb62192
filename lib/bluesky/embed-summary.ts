import type { Media, ThreadRecord } from './thread-post.ts';

const LONGEST_DETAIL = 200;

/** One line for a post's media and one for the post that it quotes, in LettaBot's form. */
export function summariseEmbed({ media, quote }: ThreadRecord['embed']): string[] {
  const parts = [media && describe(media), quote && `record ${brief(quote)}`];
  return parts.flatMap((part) => (part ? [`Embed: ${part}`] : []));
}

function describe(media: Media): string {
  switch (media.$type) {
    case 'app.bsky.embed.images':
      return `${media.images.length} image(s)${altOf(media.images)}`;
    case 'app.bsky.embed.gallery':
      return `${media.items.length} image(s)${altOf(media.items)}`;
    case 'app.bsky.embed.video':
      return `video${altOf([media])}`;
    case 'app.bsky.embed.external':
      return `link "${brief(media.external.title)}" ${brief(media.external.uri)}`;
  }
}

function altOf(items: { alt: string }[]): string {
  const alts = items.map(({ alt }) => alt.trim()).filter(Boolean);
  return alts.length > 0 ? ` (alt: ${brief(alts.join('; '))})` : '';
}

function brief(text: string): string {
  const line = text.replace(/\s+/g, ' ');
  return line.length > LONGEST_DETAIL ? `${line.slice(0, LONGEST_DETAIL).toWellFormed()}…` : line;
}
