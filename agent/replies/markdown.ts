const MARKUP = /[\\`*[\]<>|~]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^#+(?= )/gu;

/** Other people's text as one line that Markdown shows as written. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(MARKUP, '\\$&');
}

export function link(text: string, url: string): string {
  return `[${escapeMarkdown(text)}](${url.replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'))})`;
}

export function bullets(lines: string[]): string {
  return lines.map((line) => `- ${line}`).join('\n');
}

export function shorten(text: string, characters: number): string {
  const all = [...text];
  return all.length > characters ? `${all.slice(0, characters).join('').trimEnd()}…` : text;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/**
 * Gives a filter for the pieces of a model's text that turns each picture into a link, and each HTML tag into text.
 * A client fetches a picture unasked, so a model that obeys a post could put what it knows into the address.
 */
export function picturesAsLinks(): (piece: string) => string {
  let last = '';
  let isEscaped = false;
  return (piece) => {
    const characters = [...piece.replace(/[^\P{Cc}\n\t]/gu, '')];
    const safe = characters.map((character, at) => {
      // At the end of a piece, a tag's name may be still to come.
      const opensTag = character === '<' && !isEscaped && /[a-z/]/i.test(characters[at + 1] ?? 'a');
      const lead = opensTag ? '\\' : character === '[' && last === '!' ? ' ' : '';
      isEscaped = character === '\\' && !isEscaped;
      last = character;
      return lead + character;
    });
    return safe.join('');
  };
}

/** Code writes this list, so no model can leave a change out or invent one. */
export function changeList(changes: string[]): string {
  return changes.length === 1 ? changes.join('') : bullets(changes);
}

export function approvalQuestion(summary: string): string {
  return `This waits for your approval:\n\n${summary}\n\nSay **approve** or **deny**.`;
}
