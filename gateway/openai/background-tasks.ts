const RETRIEVAL = /^### Task:\r?\nRespond to the user query/;

const TASK_PROMPTS = [
  /^### Task:\r?\n/,
  /^Your task is to reflect the speaker's likely facial expression/,
  /^You have been provided with a set of responses from various models/,
];
const TASK_SYSTEM_PROMPT = /^(Available Tools: |You are Open WebUI's private memory reviewer)/;
const TITLE_CHARACTERS = 48;

interface Prompts {
  prompt: string;
  system: string;
  /** The request has the header `X-OpenWebUI-Task`. */
  isBackgroundTask: boolean;
}

/**
 * Open WebUI asks the chat's own model for titles, tags and the like, quoting the chat and so its commands.
 * Its releases reword those prompts, but each task reads only its own key: one object answers them all.
 */
export function backgroundAnswer({ prompt, system, isBackgroundTask }: Prompts): string | null {
  const looksLikeTask = TASK_PROMPTS.some((start) => start.test(prompt)) && !RETRIEVAL.test(prompt);
  if (!isBackgroundTask && !looksLikeTask && !TASK_SYSTEM_PROMPT.test(system)) return null;
  const [, firstWords = 'Wristcheck'] = /^USER: (.+)$/m.exec(prompt) ?? [];
  return JSON.stringify({
    title: firstWords.slice(0, TITLE_CHARACTERS).toWellFormed().trim(),
    tags: ['Wristcheck'],
    follow_ups: [],
    queries: [],
    text: '',
    prompt: '',
    tool_calls: [],
    operations: [],
  });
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
