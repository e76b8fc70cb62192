const POSTED = '(?:post|wear|worn|wore|show|shar|photograph|see|appear|featur|spot|add|turn)\\w{0,8}';
const THIS = '(?:this|that|it)(?: one| watch| piece)?';
const PICTURES = '(?:posts?|photos?|pictures?|pics|shots)';

/**
 * How each kind of question is put, in lower case and without punctuation. The first that matches wins.
 * After a `…`, the search goes on in the rest of the words: unlike `.*`, it never starts over.
 */
const WORDINGS = {
  identity: [
    `(?:what|which|whose)(?: (?:watch|brand|model|one))?(?: is| s|s) ${THIS}\\b(?! (?:\\S+ )?(?:most|worth))`,
    '^(?:identify|id|tell me (?:more )?about) (?:this|that)',
    '^(?:what|which) (?:brand|model|watch)$|what am i looking at|what (?:is|are) \\w+ wearing',
  ],
  brands: [
    '\\b(?:what|which|many|top|favou?rite|most|of|biggest|list)\\b…\\b(?:brands?|makers?|makes)\\b',
    '^brands$',
  ],
  'most-posted': [
    `most (?:${POSTED}|popular|common\\w*|frequent\\w*|often|loved|used|wrist time)`,
    `${POSTED} (?:up |about )?(?:the most|most|more than any)`,
    '^(?:what|which)\\w*\\b.*\\b(?:top|favou?rite|go to) |(?:top|favou?rite|go to|number one) (?:watch|piece)\\w*$',
  ],
  oldest: [
    `\\b(?:oldest|earliest)\\b…^(?!.* ${THIS}\\b)`,
    `^(?:what|which)\\w*\\b.*\\b(?:my|the|his|her|their|s) (?:very )?first (?!time)…^(?!.*\\b${THIS}\\b)`,
    '^when did \\w+ (?:first post|start posting)$',
  ],
  history: [
    `\\b(?:when(?! (?:i|you|we) (?:get|see)\\b)|what (?:date|day))\\b…\\b(?:first|last|debut\\w*|new|get|got|arrive\\w*|${POSTED})\\b`,
    `\\b(?:first|original|earliest) (?:${POSTED}|time|sighting)`,
    'how (?:often|long (?:has|have|ago))|how many times(?! (?:have|has|did) \\w+ post\\w*$)|since when',
    `\\bhistory\\b|story (?:on|of|behind) ${THIS}|how old is ${THIS}`,
    `(?:${POSTED}|been)\\b… before$`,
    `^is ${THIS}(?: a)? (?:new|repeat|repost)`,
    `how many ${PICTURES} …\\b(?:this|that) (?:one|watch)`,
    `how many ${PICTURES} of ${THIS}$`,
    '^who (?:has|owns|wears|posted) (?:an?|the) ',
  ],
  newest: ['\\b(?:newest|latest|most recent|last new)\\b', '^(?:what s|whats|what is|anything) new$'],
  'post-count': [`(?:how many|number of) (?:\\S+ ){0,3}?${PICTURES}\\b`, 'how many times'],
  'watch-count': [
    'how many(?! of th[eo]se(?: are there)?$)|number of|\\bcount\\b|how (?:big|large) is',
    '^(?:are there |is there |got |(?:do|does|have|has) \\w+ (?:have |own |got |posted )?)?any\\b',
    '^(?:do|does) \\w+ (?:have|own) an? ',
  ],
  listing: [
    '^(?:what|which) .+ (?:are there|are in|do(?:es)? \\w+ (?:have|own)|ha(?:ve|s) \\w+ (?:got|posted))\\b',
    '^(?:(?:what|where)(?: s|s| is)(?: in)?|link to) (?:the|my|your) (?:collection|gallery)\\b',
    '^(?:list|show(?: me)?|total)(?: all| the| my| your)* (?!this$)(?:\\S+ ){0,2}\\S+s$',
    `^is there an? |^(?:has|did) (?:any|some)(?:one|body) ${POSTED}`,
    '\\bmore \\S… (?:or|than) ',
  ],
};

export type Topic = keyof typeof WORDINGS;

/** These would otherwise be taken for counts of watches. */
const UNCOUNTED =
  /^who (?:posts|posted the most|has (?:the )?most)|how many (?:people|collectors|users|authors|accounts|events)\b/;
const ORDER =
  /^(?:please )?(?:mark|set|remove|delete|clear|block|unblock|merge|use|undo|reclassify|search|add|post to)\b/;

const patterns = Object.entries(WORDINGS).flatMap(([topic, wordings]) =>
  wordings.map((wording) => ({
    topic: topic as Topic,
    parts: wording.split('…').map((part) => new RegExp(part)),
  })),
);

export function topicOf(words: string): Topic | undefined {
  if (ORDER.test(words) || UNCOUNTED.test(words)) return undefined;
  return patterns.find(({ parts }) => hasInOrder(words, parts))?.topic;
}

function hasInOrder(words: string, [part, ...later]: RegExp[]): boolean {
  if (!part) return true;
  const match = part.exec(words);
  return match !== null && hasInOrder(words.slice(match.index + match[0].length), later);
}
