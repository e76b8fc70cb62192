// In `.env` and in YAML a space and a `#` start a comment, but a title or a persona may well hold a hashtag.

/** A `#` that no word follows, or that stands apart from the text. */
const COMMENT = /\s#(?![\p{L}\p{N}])|(?:\s\s|\t)#/u;

/** Of what the format takes for a comment after an unquoted text, the part that is more of the text. */
export function hashtagTail(comment: string): string {
  return comment.split(COMMENT, 1)[0]?.trimEnd() ?? '';
}

/** It may have been meant as a comment after all. */
export function hashtagWarning(setting: string, tail: string): string {
  return `${setting} keeps "${tail.trim()}" as text. Put quotes around the value, or a space after the # for a comment.`;
}
