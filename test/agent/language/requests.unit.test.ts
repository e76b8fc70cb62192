import { expect, test } from 'vitest';
import { toneOf } from '../../../agent/language/requests.ts';

const TONES = {
  request: [
    'this is spam',
    'please take a look at this',
    'wrong watch',
    'Thanks, but that is not my photo',
    'could you fix the brand?',
    'why is my post missing?',
    'who do I report this to?',
    'hi! my Seiko is listed twice',
    'is this a scam?',
  ],
  question: [
    'how many replicas?',
    'please list my watches',
    'can you tell me what I have not worn?',
    'Nice one! What did I wear most?',
    'do I have a Seiko?',
    'is there a Tank?',
  ],
  chatter: ['thanks!', 'Thank you so much 🙏', 'lol', '🔥🔥', 'I love this bot', 'good morning everyone'],
  remark: ['my year in review', 'that photo belongs to my brother'],
};

test.each(Object.entries(TONES))('a %s is told from the rest', (tone, messages) => {
  expect(messages.filter((message) => toneOf(message) !== tone)).toEqual([]);
});
