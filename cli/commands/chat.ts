import { createInterface } from 'node:readline';
import { Command } from 'commander';
import { UserError } from '../../lib/base/errors.ts';
import { GatewayClient } from '../chat/gateway-client.ts';
import { ReplyPrinter } from '../chat/terminal-text.ts';
import { openSettings } from '../deps.ts';
import { withoutControls } from '../output.ts';

export const command = new Command('chat')
  .description('talk to the running agent: one message, or a conversation')
  .argument('[message...]', 'with none, each line of standard input is a message')
  .option('--agent <name>', 'the agent to talk to (default: the first)')
  .option('--json', 'print each reply as a line of JSON, with its run')
  .action(async (words: string[], { agent, json = false }: { agent?: string; json?: boolean }) => {
    const message = words.join(' ');
    if (words.length > 0 && message.trim() === '')
      command.error('The message is empty. Try: wristcheck chat help');
    process.exitCode = await converse(new GatewayClient(openSettings().settings), { message, agent, json });
  });

const INTERRUPTED = 130;

interface Options {
  /** When empty, the messages are the lines of standard input. */
  message: string;
  agent?: string;
  json: boolean;
}

/** Gives the exit code. Ctrl-C cancels the turn in progress, and leaves when there is none. */
async function converse(gateway: GatewayClient, { message, agent, json }: Options): Promise<number> {
  let running: Promise<string> | undefined;

  function interrupt(): void {
    if (!running) process.exit(INTERRUPTED);
    // If the cancel is refused, the run has just ended by itself.
    running.then((runId) => gateway.cancel(runId)).catch(() => undefined);
    running = undefined;
  }

  async function say(words: string): Promise<number> {
    const printer = new ReplyPrinter();
    let reply = '';
    try {
      running = gateway.start(words, agent);
      const runId = await running;
      const { status, error } = await gateway.follow(runId, (text) => {
        reply += text;
        if (!json) printer.write(text);
      });
      printer.end();
      if (json) console.log(JSON.stringify({ run_id: runId, status, reply, error }));
      else if (error && !reply.includes(error)) console.error(withoutControls(error));
      if (status === 'cancelled') return INTERRUPTED;
      return status === 'failed' ? 1 : 0;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      printer.end();
      console.error(error.message);
      return 1;
    } finally {
      running = undefined;
    }
  }

  process.on('SIGINT', interrupt);
  if (message) return say(message);

  const atTerminal = process.stdin.isTTY;
  const lines = createInterface({
    input: process.stdin,
    output: atTerminal ? process.stderr : undefined,
    prompt: '\n> ',
  });
  lines.on('SIGINT', interrupt);
  let open = true;
  lines.on('close', () => {
    open = false;
  });
  if (atTerminal) console.error('Say "help" to see what the agent can do. Ctrl-D leaves.');
  lines.prompt();
  try {
    for await (const line of lines) {
      if (/^\s*\/?(exit|quit)\s*$/i.test(line)) break;
      const code = line.trim() ? await say(line) : 0;
      // A script's later lines may count on this one.
      if (code !== 0 && !atTerminal) return code;
      if (open) lines.prompt();
    }
    return 0;
  } finally {
    lines.close();
  }
}
