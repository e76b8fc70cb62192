import { styleText } from 'node:util';
import { withoutControls } from '../output.ts';

const MARKUP =
  /\\(?<escaped>[!-/:-@[-`{-~])|`(?<code>[^`]+)`|\*\*(?<bold>.+?)\*\*|\[!\[(?:\\.|[^[\]\\])*\]\([^()]*\)\]\([^()]*\)|!\[(?:\\.|[^[\]\\])*\]\([^()]*\)|\[(?<label>(?:\\.|[^[\]\\])*)\]\((?<url>[^()]*)\)/g;

/** A line of Markdown for a person at a terminal: styled, with links spelled out and no pictures. */
export function styled(line: string): string {
  return line.replace(MARKUP, (...match) => {
    const { escaped, code, bold, label, url }: Record<string, string | undefined> = match.at(-1);
    if (code) return styleText('cyan', code);
    if (bold) return styleText('bold', styled(bold));
    if (url) return `${styled(label ?? '')} ${styleText('dim', `<${url}>`)}`;
    return escaped ?? '';
  });
}

/** Prints a reply that arrives in pieces, a line at a time. A pipe gets the Markdown itself. */
export class ReplyPrinter {
  private unfinished = '';
  private afterGap = true;

  write(piece: string): void {
    const lines = (this.unfinished + withoutControls(piece)).split('\n');
    this.unfinished = lines.pop() ?? '';
    for (const line of lines) this.print(line);
  }

  end(): void {
    if (this.unfinished) this.write('\n');
  }

  private print(markdown: string): void {
    const line = process.stdout.isTTY ? styled(markdown).trimEnd() : markdown;
    // A picture leaves an empty line behind.
    if (line || !this.afterGap) console.log(line);
    this.afterGap = !line;
  }
}
