import { styleText } from 'node:util';
import type { Nodes } from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { withoutControls } from '../output.ts';

/** A line of Markdown for a person at a terminal: styled, with links spelled out and no pictures. */
export function styled(line: string): string {
  const inside = (node: Nodes): string => ('children' in node ? node.children.map(write).join('') : '');
  function write(node: Nodes): string {
    switch (node.type) {
      case 'inlineCode':
        return styleText('cyan', node.value);
      case 'strong':
      case 'heading':
        return styleText('bold', inside(node));
      case 'link':
        return inside(node) && `${inside(node)} ${styleText('dim', `<${node.url}>`)}`;
      case 'listItem':
        return line.slice(0, node.children[0]?.position?.start.offset) + inside(node);
      default:
        return 'value' in node ? node.value : inside(node);
    }
  }
  return write(fromMarkdown(line));
}

/** Prints a reply that arrives in pieces, a line at a time. A pipe gets the Markdown itself. */
export class ReplyPrinter {
  #unfinished = '';
  #afterGap = true;

  write(piece: string): void {
    const lines = (this.#unfinished + withoutControls(piece)).split('\n');
    this.#unfinished = lines.pop() ?? '';
    for (const line of lines) this.#print(line);
  }

  end(): void {
    if (this.#unfinished) this.write('\n');
  }

  #print(markdown: string): void {
    const line = process.stdout.isTTY ? styled(markdown).trimEnd() : markdown;
    // A picture leaves an empty line behind.
    if (line || !this.#afterGap) console.log(line);
    this.#afterGap = !line;
  }
}
