"""Asks the gateway through the OpenAI Agents SDK, with no tools, and prints the replies as JSON."""

import asyncio
import json
import sys

from agents import Agent, OpenAIChatCompletionsModel, OpenAIResponsesModel, Runner, set_tracing_disabled
from openai import AsyncOpenAI

set_tracing_disabled(True)
client = AsyncOpenAI(base_url=sys.argv[1], api_key=sys.argv[2])


async def replies(model):
    agent = Agent(name="curator", model=model("lettabot", client))
    plain = await Runner.run(agent, "How many are there?")
    streamed = Runner.run_streamed(agent, plain.to_input_list() + [{"role": "user", "content": "And now?"}])
    async for _ in streamed.stream_events():
        pass
    command = await Runner.run(agent, "help")
    return [plain.final_output, streamed.final_output, command.context_wrapper.usage.total_tokens]


async def main():
    print(json.dumps([await replies(OpenAIResponsesModel), await replies(OpenAIChatCompletionsModel)]))


asyncio.run(main())
