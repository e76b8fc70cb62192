"""Drives the gateway with the Python SDK and prints what it saw: python openai_client.py BASE_URL KEY."""

import asyncio
import json
import sys

import openai

options = {"base_url": sys.argv[1], "api_key": sys.argv[2], "_strict_response_validation": True}
client = openai.OpenAI(**options)


def saying(words):
    return {"model": "lettabot", "messages": [{"role": "user", "content": words}]}


def plain():
    raw = client.chat.completions.with_raw_response.create(**saying("mark 3mkv… as event"))
    completion = raw.parse()
    return {"reply": completion.choices[0].message.content, "run": raw.headers["x-run-id"]}


def streamed():
    stream = client.chat.completions.create(**saying("How many are there?"), stream=True)
    return "".join(chunk.choices[0].delta.content or "" for chunk in stream)


def helper():
    with client.chat.completions.stream(**saying("And now?"), stream_options={"include_usage": True}) as stream:
        pieces = [event.delta for event in stream if event.type == "content.delta"]
        completion = stream.get_final_completion()
    message = completion.choices[0].message
    return {
        "pieces": "".join(pieces),
        "reply": message.content,
        "tools": [call.function.name for call in message.tool_calls],
        "tokens": completion.usage.total_tokens,
    }


async def asynchronous():
    async with openai.AsyncOpenAI(**options) as async_client:
        async with async_client.chat.completions.stream(**saying("Once more?")) as stream:
            return (await stream.get_final_completion()).choices[0].message.content


def responses():
    plain = client.responses.create(model="lettabot", input="How many are there?")
    with client.responses.stream(model="lettabot", input="And now?", previous_response_id=plain.id) as stream:
        pieces = [event.delta for event in stream if event.type == "response.output_text.delta"]
        return [plain.output_text, "".join(pieces), stream.get_final_response().output_text]


def refusal(call):
    try:
        call()
    except openai.APIStatusError as error:
        return [type(error).__name__, error.code]


seen = {
    "models": [model.id for model in client.models.list()],
    "plain": plain(),
    "streamed": streamed(),
    "helper": helper(),
    "asynchronous": asyncio.run(asynchronous()),
    "responses": responses(),
    "refusals": [
        refusal(lambda: client.with_options(api_key="wrong").models.list()),
        refusal(lambda: client.models.retrieve("gpt-4o")),
    ],
}
print(json.dumps(seen))
