// Asks the gateway through the OpenAI Agents SDK, with no tools, and prints the replies as JSON.
// It is copied to where the SDK is installed.

import { Agent, OpenAIProvider, Runner, setTracingDisabled } from '@openai/agents';

setTracingDisabled(true);
const [baseURL, apiKey] = process.argv.slice(2);
const agent = new Agent({ name: 'curator', model: 'lettabot' });
const replies = [];
for (const useResponses of [true, false]) {
  const modelProvider = new OpenAIProvider({ baseURL, apiKey, useResponses });
  const runner = new Runner({ modelProvider, tracingDisabled: true });
  const plain = await runner.run(agent, 'How many are there?');
  const streamed = await runner.run(agent, [...plain.history, { role: 'user', content: 'And now?' }], {
    stream: true,
  });
  for await (const _event of streamed);
  const command = await runner.run(agent, 'help');
  replies.push([plain.finalOutput, streamed.finalOutput, command.state.usage.totalTokens]);
}
console.log(JSON.stringify(replies));
