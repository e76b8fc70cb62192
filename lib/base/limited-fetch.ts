export const MIB = 1024 * 1024;

/** An outside service sent more than we take. The message follows the service's name. */
export class AnswerTooLarge extends Error {
  constructor(limit: string) {
    super(`sent an answer over the limit of ${limit}`);
  }
}

/** A `fetch` that hangs up on an answer past `mostBytes`, counted after decompression. Reading its body then throws. */
export function limitedFetch(mostBytes: number): typeof fetch {
  return async (input, init) => {
    const response = await fetch(input, init);
    let bytes = 0;
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, stream): void {
        bytes += chunk.byteLength;
        if (bytes > mostBytes) throw new AnswerTooLarge(`${mostBytes / MIB} MiB`);
        stream.enqueue(chunk);
      },
    });
    return response.body ? new Response(response.body.pipeThrough(counter), response) : response;
  };
}
