import { expect, test } from 'vitest';
import { parseAuthorRequest } from '../../../agent/bot/author-request.ts';

test.each([
  [
    'opt-out',
    [
      'opt out',
      'Opt-out!',
      'OPTOUT 🙏',
      'I’d like to opt out of the gallery, thanks',
      'Hi, please opt me out.',
      'remove all my posts',
      'please remove me from your site',
      "don't show my photos",
      'I don’t want my posts in your gallery',
      'please stop featuring my pictures',
      'opt out. I dislike bots',
      'opt out #WristCheck',
    ],
  ],
  [
    'opt-in',
    [
      'opt in',
      'Opt me back in please',
      'I want to opt in again',
      'opt into the gallery',
      'I changed my mind, opt me in',
    ],
  ],
  [
    'remove',
    [
      'remove my post',
      'Could you delete my photo from the gallery?',
      'take this down',
      'take my post off the site',
      'remove this one',
      'remove 3mkv…',
      'Hi! Please remove my post. Thanks a lot!',
      'remove this photo, I never agreed to it',
    ],
  ],
  [
    undefined,
    [
      "don't opt out",
      'how do I opt out?',
      'should I opt out',
      'do not remove my post',
      'remove his post',
      'She said "opt out"',
      'remove the strap',
      'Take that!',
      'I need to take it off',
      'Take it off and you see the caseback',
      'remove my post? No way',
      'remove my post, not this one',
      'remove my post, 3mkvabcdefgh2 I mean',
      'If you dislike it, opt out',
      'I don’t want this',
      '',
    ],
  ],
])('%s is heard in its usual wordings', (type, phrases) => {
  expect(phrases.filter((phrase) => parseAuthorRequest(phrase, false)?.type !== type)).toEqual([]);
});

test('a removal can name its post', () => {
  const link = 'https://bsky.app/profile/ann.test/post/3mkvabcdefgh2';
  expect(parseAuthorRequest(`remove my post ${link} please`, false)).toMatchObject({ post: link });
});

test('an operator’s removal is an order, unless it is of their own post', () => {
  expect(parseAuthorRequest('remove this', true)).toBeNull();
  expect(parseAuthorRequest('remove my post', true)).toMatchObject({ type: 'remove' });
});
