import type { Redis } from 'ioredis';

/** The product, running on a collection of one size. */
export interface Gallery {
  posts: number;
  url: string;
  /** Some watches' first posts, from all over the collection. */
  ids: string[];
  redis: Redis;
  product: {
    child: { pid: number };
    cwd: string;
    chat(message: string): Promise<string>;
    stop(): Promise<unknown>;
  };
  peer?: { latencies: Map<string, number | undefined>; rate: number };
  /** Its column in the table of sizes. */
  figures: Map<string, number>;
}
