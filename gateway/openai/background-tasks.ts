// Chat clients ask the chat's own model for titles and the like. They quote the chat, and so its commands.

const RETRIEVAL = /^### Task:\r?\nRespond to the user query/;

const OPEN_WEBUI_PROMPTS = [
  /^### Task:\r?\n/,
  /^Your task is to reflect the speaker's likely facial expression/,
  /^You have been provided with a set of responses from various models/,
];
const OPEN_WEBUI_SYSTEM_PROMPT = /^(Available Tools: |You are Open WebUI's private memory reviewer)/;
const LIBRECHAT_TITLE =
  /^(?:Provide|Please generate) a concise(?:, 5-word-or-less title for the| title \(max 40 characters\) for a) conversation/;
const LIBRECHAT_STRUCTURED_TITLE = /^Analyze this conversation and provide:\s1\. The detected language/;
const CONTINUE_TITLE = /^Given the following\.\.\. please reply with a title for the chat.*\s*/;
const TITLE_CHARACTERS = 48;

interface Prompts {
  prompt: string;
  system: string;
  /** The request has the header `X-OpenWebUI-Task`. */
  isBackgroundTask: boolean;
}

/** The gateway's own answer to such a request, or null for any other. */
export function backgroundAnswer({ prompt, system, isBackgroundTask }: Prompts): string | null {
  const title = titleOf(/^(?:USER|User): (.+)$/m.exec(prompt)?.[1]);
  if (LIBRECHAT_TITLE.test(prompt)) return title;
  if (LIBRECHAT_STRUCTURED_TITLE.test(prompt)) return JSON.stringify({ language: 'English', title });
  if (CONTINUE_TITLE.test(prompt)) return titleOf(prompt.replace(CONTINUE_TITLE, ''));

  const looksLikeTask = OPEN_WEBUI_PROMPTS.some((start) => start.test(prompt)) && !RETRIEVAL.test(prompt);
  if (!isBackgroundTask && !looksLikeTask && !OPEN_WEBUI_SYSTEM_PROMPT.test(system)) return null;
  // Open WebUI's releases reword its prompts, but each task reads only its own key: one object answers them all.
  return JSON.stringify({
    title,
    tags: ['Wristcheck'],
    follow_ups: [],
    queries: [],
    text: '',
    prompt: '',
    tool_calls: [],
    operations: [],
  });
}

/** The start of a message's first line, without its Markdown. */
function titleOf(message = ''): string {
  const [line = ''] = message.slice(0, 1000).split('\n');
  const plain = line.replace(/\]\([^\s()[\]]*\)|[*`[\\]|^[-#] /g, '');
  return plain.slice(0, TITLE_CHARACTERS).toWellFormed().trim() || 'Wristcheck';
}

/** Open WebUI puts retrieved documents before the user's words. They are data, and never a command. */
export function splitRetrievedContext(prompt: string): { message: string; quoted?: string } {
  const [opening, closing] = ['<context>', '</context>'];
  const end = prompt.lastIndexOf(closing);
  if (!RETRIEVAL.test(prompt) || end < 0) return { message: prompt };
  const message = prompt
    .slice(end + closing.length)
    .replace(/<\/?user_query>/g, '')
    .trim();
  if (!message) return { message: prompt };
  return { message, quoted: prompt.slice(prompt.indexOf(opening) + opening.length, end).trim() };
}
