/** How the scripted model reads a request and writes a reply, by route. The shapes follow the SDKs' types. */
export const FORMATS = {
  '/v1/chat/completions': { read: readOpenAi, write: writeOpenAi },
  '/v1/responses': { read: readResponses, write: writeResponses },
  '/v1/messages': { read: readAnthropic, write: writeAnthropic },
};

const wordsOf = (text) => text.match(/\s*\S+|\s+$/g) ?? [];
const jsonOf = (given) => (typeof given === 'string' ? given : JSON.stringify(given));
const pictures = (urls) => ({ pictureUrl: urls[0], pictureUrls: urls });

function sendEvents(response, events) {
  response.type('text/event-stream');
  response.end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
}

function partsOf(content) {
  return typeof content === 'string' ? [{ type: 'text', text: content }] : (content ?? []);
}

function textOf(content) {
  return (
    partsOf(content)
      .flatMap((part) => part.text ?? [])
      // Letta's App Server adds notes of its own. A script sees the same text on every brain.
      .filter((text) => !text.startsWith('<system-reminder>'))
      .join('\n')
  );
}

/** Letta wraps a tool's result in a status and a time. A script sees the same text on every brain. */
function unwrapResult(text) {
  if (!/^\{\s*"status": ?"(OK|Failed)",\s*"message":.*\}$/s.test(text)) return text;
  const { message } = JSON.parse(text);
  return typeof message === 'string' ? message : JSON.stringify(message);
}

function nameResults(messages) {
  const names = new Map(messages.flatMap(({ calls = [] }) => calls.map((call) => [call.id, call.name])));
  return messages.map((message) =>
    message.callId ? { ...message, name: names.get(message.callId) } : message,
  );
}

function readOpenAi(body) {
  const isSystem = ({ role }) => role === 'system' || role === 'developer';
  const messages = body.messages
    .filter((message) => !isSystem(message))
    .map((message) => ({
      role: message.role,
      text: message.role === 'tool' ? unwrapResult(textOf(message.content)) : textOf(message.content),
      ...pictures(partsOf(message.content).flatMap((part) => part.image_url?.url ?? [])),
      calls: message.tool_calls?.map((call) => ({ id: call.id, ...call.function })),
      callId: message.tool_call_id,
    }));
  return {
    api: 'openai',
    model: body.model,
    system: textOf(body.messages.filter(isSystem).flatMap((message) => partsOf(message.content))),
    messages: nameResults(messages),
    tools: (body.tools ?? []).map((tool) => tool.function.name),
    schema: body.response_format?.json_schema?.schema,
    body,
  };
}

function readAnthropic(body) {
  const messages = body.messages.flatMap(({ role, content }) => {
    const ofType = (type) => partsOf(content).filter((part) => part.type === type);
    const results = ofType('tool_result').map((part) => ({
      role: 'tool',
      text: textOf(part.content),
      callId: part.tool_use_id,
    }));
    const calls = ofType('tool_use').map(({ id, name, input }) => ({
      id,
      name,
      arguments: JSON.stringify(input),
    }));
    const own = {
      role,
      text: textOf(content),
      ...pictures(ofType('image').map(({ source }) => source.url)),
      calls,
    };
    return results.length > 0 && !own.text ? results : [...results, own];
  });
  return {
    api: 'anthropic',
    model: body.model,
    system: textOf(body.system),
    messages: nameResults(messages),
    tools: (body.tools ?? []).map((tool) => tool.name),
    schema: body.output_config?.format?.schema,
    body,
  };
}

function writeOpenAi({ text, reasoning, calls, stop, input, output }, body, response) {
  const head = { id: `chatcmpl-${crypto.randomUUID()}`, created: 1, model: body.model };
  const usage = { prompt_tokens: input, completion_tokens: output, total_tokens: input + output };
  const refusal = stop === 'refusal' ? 'I cannot help with that.' : undefined;
  const finish_reason = stop === 'length' ? stop : calls.length > 0 ? 'tool_calls' : 'stop';
  const toolCalls = calls.map(({ id, name, arguments: given }) => ({
    id,
    type: 'function',
    function: { name, arguments: jsonOf(given) },
  }));
  if (!body.stream) {
    const message = {
      role: 'assistant',
      content: text || null,
      reasoning_content: reasoning,
      refusal,
      ...(calls.length > 0 && { tool_calls: toolCalls }),
    };
    const choices = [{ index: 0, message, finish_reason }];
    return response.json({ ...head, object: 'chat.completion', choices, usage });
  }

  const deltas = [
    { role: 'assistant', reasoning_content: reasoning, refusal },
    ...wordsOf(text).map((content) => ({ content })),
  ];
  for (const [index, call] of toolCalls.entries()) {
    deltas.push({ tool_calls: [{ ...call, index, function: { name: call.function.name, arguments: '' } }] });
    for (const piece of call.function.arguments.match(/.{1,12}/gsu) ?? []) {
      deltas.push({ tool_calls: [{ index, function: { arguments: piece } }] });
    }
  }
  const chunks = [
    ...deltas.map((delta) => ({ choices: [{ index: 0, delta, finish_reason: null }] })),
    { choices: [{ index: 0, delta: {}, finish_reason }] },
    { choices: [], usage },
  ];
  response.type('text/event-stream');
  for (const chunk of chunks) {
    response.write(`data: ${JSON.stringify({ ...head, object: 'chat.completion.chunk', ...chunk })}\n\n`);
  }
  response.end('data: [DONE]\n\n');
}

function writeAnthropic({ text, calls, stop, input, output }, body, response) {
  const content = [
    ...(text ? [{ type: 'text', text }] : []),
    ...calls.map(({ id, name, arguments: given }) => ({ type: 'tool_use', id, name, input: given })),
  ];
  const stop_reason =
    { length: 'max_tokens', refusal: 'refusal' }[stop] ?? (calls.length > 0 ? 'tool_use' : 'end_turn');
  const usage = { input_tokens: input, output_tokens: output };
  const message = { id: `msg_${crypto.randomUUID()}`, type: 'message', role: 'assistant', model: body.model };
  if (!body.stream) return response.json({ ...message, content, stop_reason, usage });

  const blockEvents = (block, index) => {
    const [empty, deltas] =
      block.type === 'text'
        ? [{ text: '' }, wordsOf(text).map((word) => ({ type: 'text_delta', text: word }))]
        : [{ input: {} }, [{ type: 'input_json_delta', partial_json: jsonOf(block.input) }]];
    return [
      { type: 'content_block_start', index, content_block: { ...block, ...empty } },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ];
  };
  sendEvents(response, [
    { type: 'message_start', message: { ...message, content: [], usage: { ...usage, output_tokens: 1 } } },
    ...content.flatMap(blockEvents),
    { type: 'message_delta', delta: { stop_reason }, usage: { output_tokens: output } },
    { type: 'message_stop' },
  ]);
}

function readResponses(body) {
  const messages = [];
  for (const item of body.input) {
    if (item.type === 'function_call') {
      if (messages.at(-1).role !== 'assistant') messages.push({ role: 'assistant', text: '', calls: [] });
      messages.at(-1).calls.push({ id: item.call_id, name: item.name, arguments: item.arguments });
    } else if (item.type === 'function_call_output') {
      messages.push({ role: 'tool', text: item.output, callId: item.call_id });
    } else if (item.role) {
      const urls = partsOf(item.content).flatMap((part) => part.image_url ?? []);
      messages.push({ role: item.role, text: textOf(item.content), ...pictures(urls), calls: [] });
    }
  }
  return {
    api: 'responses',
    model: body.model,
    system: body.instructions,
    messages: nameResults(messages),
    tools: (body.tools ?? []).map((tool) => tool.name),
    schema: body.text?.format?.schema,
    body,
  };
}

function writeResponses({ text, reasoning, calls, stop, input, output }, body, response) {
  const content = [
    ...(text ? [{ type: 'output_text', text, annotations: [] }] : []),
    ...(stop === 'refusal' ? [{ type: 'refusal', refusal: 'I cannot help with that.' }] : []),
  ];
  const whole = {
    id: `resp_${crypto.randomUUID()}`,
    object: 'response',
    status: stop === 'length' ? 'incomplete' : 'completed',
    incomplete_details: stop === 'length' ? { reason: 'max_output_tokens' } : null,
    error: null,
    output: [
      ...(reasoning
        ? [{ type: 'reasoning', id: 'rs_1', summary: [], encrypted_content: btoa(reasoning) }]
        : []),
      ...(content.length > 0 ? [{ type: 'message', id: 'msg_1', role: 'assistant', content }] : []),
      ...calls.map(({ id, name, arguments: given }) => ({
        type: 'function_call',
        call_id: id,
        name,
        arguments: jsonOf(given),
      })),
    ],
    usage: { input_tokens: input, output_tokens: output },
  };
  if (!body.stream) return response.json(whole);
  sendEvents(response, [
    { type: 'response.created', response: { ...whole, status: 'in_progress', output: [] } },
    ...wordsOf(text).map((delta) => ({ type: 'response.output_text.delta', delta })),
    { type: `response.${whole.status}`, response: whole },
  ]);
}
