import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { UserError } from '../../../lib/base/errors.ts';
import { packagePath } from '../../../lib/base/package-root.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { VARIABLE_NAMES } from '../../../lib/config/variables.ts';
import { scratchFolder } from '../../support/product.ts';

const load = (files = {}, env = {}) => loadSettings(env, scratchFolder(files));
const shipped = (name) => readFileSync(packagePath(name), 'utf8');
const input = (name) => readFileSync(packagePath('test/fixtures/inputs', name));
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const reference = (name) => `\${${name}}`;

function refusal(files, env) {
  try {
    load(files, env);
  } catch (error) {
    expect(error).toBeInstanceOf(UserError);
    return error.message;
  }
  throw new Error('The settings were accepted.');
}

test('with nothing set, the sample runs under keys of its own, with the gateway on loopback', () => {
  expect(load()).toMatchObject({
    sample: true,
    namespace: 'wristcheck-sample:',
    gallery: { port: 3000 },
    gateway: { host: '127.0.0.1', port: 8080, url: 'http://127.0.0.1:8080' },
    heartbeat: { enabled: true, intervalSeconds: 300, agent: 'lettabot' },
    agents: [{ name: 'lettabot' }, { name: 'concierge' }],
    redisUrl: undefined,
    warnings: [],
  });
});

test('the environment wins over .env, and that over lettabot.yaml', () => {
  const yaml = { 'lettabot.yaml': 'collection:\n  hashtag: FromYaml\n' };
  const both = { ...yaml, '.env': 'HASHTAG_TO_WATCH=FromFile\n' };
  expect(load(yaml).hashtags).toEqual(['FromYaml']);
  expect(load(both).hashtags).toEqual(['FromFile']);
  expect(load(both, { HASHTAG_TO_WATCH: '#FromShell' }).hashtags).toEqual(['FromShell']);
});

test('paths are relative to where the user stands', () => {
  const folder = scratchFolder({ 'conf/bot.yaml': 'agent: { name: Ann }' });
  expect(loadSettings({ DATA_DIR: 'state', LETTABOT_CONFIG: 'conf/bot.yaml' }, folder)).toMatchObject({
    dataDir: join(folder, 'state'),
    configFile: join(folder, 'conf/bot.yaml'),
    agents: [{ name: 'Ann' }, { name: 'concierge' }],
  });
});

test('the shipped lettabot.yaml and .env.example change no default', () => {
  const { dataDir, configFile, agents, bluesky, ...defaults } = load();
  const files = { 'lettabot.yaml': shipped('lettabot.yaml'), '.env': shipped('.env.example') };
  expect(load(files)).toMatchObject(defaults);
});

test('every commented example in the shipped files loads with no warning', () => {
  const settings = load({
    'lettabot.yaml': shipped('lettabot.yaml').replace(/^( *)# (?= *["*\w]+:( |$))/gm, '$1'),
    '.env': shipped('.env.example').replace(/^# (?=[A-Z_]+=)/gm, ''),
  });
  expect(settings.warnings).toEqual([]);
  expect(settings.agents[0]).toMatchObject({ tags: ['curator'], bluesky: { defaultMode: 'mention-only' } });
  expect(settings.gallery.title).toBe("Ann's Watches");
});

test.each([
  [{ BLUESKY_SERVICE_URL: 'https://pds.example.com' }, 4, undefined],
  [{ BLUESKY_SERVICE_URL: 'http://127.0.0.1:2583' }, 0, /127\.0\.0\.1 may be on another network/],
  [{ BLUESKY_SERVICE_URL: 'https://pds.test' }, 0, /pds\.test may be on another network/],
  [{ BLUESKY_APPVIEW_URL: 'https://appview.example.com' }, 0, /Set BLUESKY_JETSTREAM_URL/],
  [{ BLUESKY_JETSTREAM_URL: 'off' }, 0, /as the settings ask/],
])('with %j Jetstream has %i hosts', (env, hosts, why) => {
  const { jetstreamUrls, whyNoJetstream } = load({}, env).bluesky;
  expect(jetstreamUrls).toHaveLength(hosts);
  expect(whyNoJetstream).toEqual(why && expect.stringMatching(why));
});

describe('.env as people save it', () => {
  const plain =
    'HASHTAG_TO_WATCH=Montres\nHANDLES_TO_WATCH=ann.example.com,bob.example.com\nSITE_TITLE=Zoé\n';

  test.each([
    ['a byte-order mark and CRLF', `\uFEFF${plain.replaceAll('\n', '\r\n')}`],
    ['UTF-16, as PowerShell writes it', utf16(plain)],
    ['Windows-1252', Buffer.from(plain, 'latin1')],
    ['an unquoted #tag', plain.replace('=Montres', '=#Montres')],
    ['an unquoted #tag and a comment', plain.replace('=Montres', '=#Montres  # ours')],
    ['double quotes', plain.replace(/=(.*)/g, '="$1"')],
    ['single quotes', plain.replace(/=(.*)/g, "='$1' # note")],
    ['curly quotes', plain.replace(/=(.*)/g, '=“$1”')],
    ['export and spaces', plain.replace(/^(\w+)=/gm, '  export $1 = ')],
    ['@Handles and spaces after commas', plain.replace('ann.', '@Ann.').replace(',bob', ', @BOB')],
    ['a handle copied from the app', plain.replace('ann.example.com', '\u202A@ann.example.com\u202C')],
    ['no last line break', plain.trim()],
  ])('%s', (_name, content) => {
    expect(load({ '.env': content })).toMatchObject({
      hashtags: ['Montres'],
      handles: ['ann.example.com', 'bob.example.com'],
      gallery: { title: 'Zoé' },
      warnings: [],
    });
  });

  test.each([
    ['windows-1252.env', 'Ann’s Watches – €'],
    ['mixed-encodings.env', 'Café'],
    ['title-with-hashtag.env', 'My #WristCheck gallery'],
  ])('%s gives the title %s', (name, title) => {
    expect(load({ '.env': input(name) }).gallery.title).toBe(title);
  });

  test.each([
    ['My #WristCheck gallery # the masthead', 'My #WristCheck gallery', 1],
    ['#WristCheck #時計', '#WristCheck #時計', 1],
    ['"My #WristCheck gallery" #masthead', 'My #WristCheck gallery', 0],
    ['Mine # the #WristCheck masthead', 'Mine', 0],
    ['Mine   #masthead', 'Mine', 0],
    [' # none yet', undefined, 0],
  ])('SITE_TITLE=%s is the title %j', (written, title, warned) => {
    const { gallery, warnings } = load({ '.env': `SITE_TITLE=${written}\nPORT=3001 #ours` });
    expect(gallery).toMatchObject({ title, port: 3001 });
    expect(warnings).toEqual(Array(warned).fill(expect.stringMatching(/line 1\) keeps "#.*" as text/)));
  });

  test('a line that PowerShell added as UTF-16 is refused for that', () => {
    const bytes = Buffer.concat([Buffer.from(plain), Buffer.from('PORT=3001\r\n', 'utf16le')]);
    expect(refusal({ '.env': bytes })).toMatch(/line 4 is not text, or is UTF-16 with no byte-order mark/);
  });

  test('a comment after an empty value is no value', () => {
    const settings = load({ '.env': 'OPENAI_API_KEY= #optional\nHASHTAG_TO_WATCH= #Montres\n' });
    expect([settings.openai, settings.hashtags]).toEqual([undefined, ['Montres']]);
  });

  test('a password keeps its # and $', () => {
    const { bluesky } = load({ '.env': 'BLUESKY_IDENT=@ann.example.com\nBLUESKY_PASS=a#b$c=d\n' });
    expect(bluesky.login).toEqual({ identifier: 'ann.example.com', password: 'a#b$c=d' });
  });

  test.each([
    ['PORT=3000\nwatch the tag\n', /\.env line 2 is not a setting/],
    ['\nSITE_TITLE="Ann\n', /\.env line 2: the quote around SITE_TITLE is not closed/],
    ['\n\nPORT=eighty\n', /PORT \(\.env line 3\) must be a whole number from 1 to 65535; it is "eighty"/],
    ['HASHTAG_TO_WATCH=Wrist Check', /line 1\) takes hashtags with no spaces and with commas/],
    ['HASHTAG_TO_WATCH=,', /line 1\) must name a hashtag/],
    ['HASHTAG_TO_WATCH=#one.', /line 1\) must not end in punctuation/],
    ['OPERATOR_DIDS=ann.example.com', /line 1\) takes DIDs/],
    ['POLLING_FREQ_SECONDS=0', /line 1\) must be a whole number from 1/],
  ])('%j is refused by its line', (content, message) => {
    expect(refusal({ '.env': content })).toMatch(message);
  });

  test('a mistyped name gets a suggestion', () => {
    expect(
      load({ '.env': '\nHASTAG_TO_WATCH=x\nEBAY_ENV=sandbox\n' }, { BLUESKY_PAS: 'x' }).warnings,
    ).toEqual([
      'HASTAG_TO_WATCH (.env line 2) is not a setting. Did you mean HASHTAG_TO_WATCH?',
      'BLUESKY_PAS is not a setting. Did you mean BLUESKY_PASS?',
    ]);
  });

  test('so does the start of one name, but not the start of several', () => {
    expect(load({ '.env': 'HASHTAG=x\nBLUESKY=x\n' }).warnings).toEqual([
      'HASHTAG (.env line 1) is not a setting. Did you mean HASHTAG_TO_WATCH?',
    ]);
  });

  test('a refusal never repeats a value that may hold a password', () => {
    const message = refusal({}, { REDIS_URL: 'http://:hunter2@db', LETTABOT_API_KEY: 'hunter2 é' });
    expect(message).toMatch(/LETTABOT_API_KEY must.*\nREDIS_URL must/);
    expect(message).not.toContain('hunter2');
  });
});

describe('lettabot.yaml as people save it', () => {
  const plain = 'collection:\n  hashtag: Montres\n  handles: [ann.example.com, bob.example.com]\n';

  test.each([
    ['a byte-order mark and CRLF', `\uFEFF${plain.replaceAll('\n', '\r\n')}`],
    ['UTF-16', utf16(plain)],
    ['an unquoted #tag', plain.replace('Montres', '#Montres  # ours')],
    ['a list as one text', plain.replace(/\[.*\]/, '@Ann.example.com, @bob.example.com')],
    ['unquoted @handles', plain.replace(/\[.*\]/, '\n    - @Ann.example.com\n    - @bob.example.com')],
    ['unquoted @handles in brackets', plain.replace('ann.', '@ann.').replace('bob.', '@bob.')],
    ['no-break spaces', plain.replaceAll(' ', '\u00a0')],
    ['empty sections', `${plain}server:\nfeatures:\n  heartbeat:\n`],
  ])('%s', (_name, content) => {
    expect(load({ 'lettabot.yaml': content })).toMatchObject({
      hashtags: ['Montres'],
      handles: ['ann.example.com', 'bob.example.com'],
      warnings: [],
    });
  });

  test('a persona keeps its hashtag, and a warning says so', () => {
    const { agents, warnings } = load({ 'lettabot.yaml': input('persona-with-hashtag.yaml') });
    expect(agents[0].persona).toBe('You curate #WristCheck posts, dryly.');
    expect(warnings).toEqual([expect.stringContaining('line 3: persona keeps "#WristCheck posts, dryly."')]);
  });

  test.each([
    ['You curate #WristCheck: dryly # ours', 'You curate #WristCheck: dryly', 1],
    ['#WristCheck is yours', '#WristCheck is yours', 1],
    ['You curate\n    all #WristCheck posts', 'You curate all #WristCheck posts', 1],
    ['You curate\n    #WristCheck posts', 'You curate #WristCheck posts', 1],
    ['Dry\n  #model: none', 'Dry', 0],
    ['Dry # as #WristCheck likes', 'Dry', 0],
    ['Dry   #ours', 'Dry', 0],
    ['"Curate #WristCheck" #ours', 'Curate #WristCheck', 0],
    ['|\n    Curate #WristCheck', 'Curate #WristCheck', 0],
  ])('persona: %j is %j', (written, persona, warned) => {
    const { agents, warnings } = load({
      'lettabot.yaml': `${plain}agent:\n  persona: ${written}\n  name: Ann #ours\n`,
    });
    expect(agents[0]).toMatchObject({ persona, name: 'Ann' });
    expect(warnings).toHaveLength(warned);
  });

  test('lettabot.yml is read when there is no lettabot.yaml', () => {
    expect(load({ 'lettabot.yml': plain }).hashtags).toEqual(['Montres']);
  });

  test('a value may name a variable', () => {
    const files = { 'lettabot.yaml': `server:\n  apiKey: ${reference('MY_KEY')}\n` };
    expect(load({ ...files, '.env': 'MY_KEY=sk-1' }).letta.apiKey).toBe('sk-1');
    expect(refusal(files)).toBe('lettabot.yaml line 2: server.apiKey names a variable that is not set.');
  });

  test.each([
    ['server:\n\tmode: api\n', /lettabot\.yaml line 2 is not valid YAML/],
    ['features:\n  heartbeat:\n    intervalMin: soon\n', /line 3: features\.heartbeat\.intervalMin must be/],
    ['agents:\n  - name: a\n  - name: A\n', /line 3: agents\.1 has the name of an earlier agent/],
    ['channels:\n  bluesky:\n    wantedDids: [ann.example.com]\n', /line 3: .* takes DIDs/],
    [
      'agent:\n  persona: You curate #WristCheck\n    posts\n',
      /line 3 .*quotes around a text that holds a #hashtag/,
    ],
    ['just some words\n', /line 1: the file must hold keys and values/],
  ])('%j is refused by its line', (content, message) => {
    expect(refusal({ 'lettabot.yaml': content })).toMatch(message);
  });

  test('a mistyped key gets a suggestion', () => {
    expect(load({ 'lettabot.yaml': 'features:\n  heartbeat:\n    interval_min: 3\n' }).warnings).toEqual([
      'lettabot.yaml line 3: features.heartbeat.interval_min is not a setting. Did you mean intervalMin?',
    ]);
  });

  test('a named file that does not exist is refused', () => {
    expect(refusal({}, { LETTABOT_CONFIG: 'gone.yaml' })).toMatch(/gone\.yaml, which does not exist/);
  });
});

describe("an existing LettaBot user's file", () => {
  test('with several agents loads, and what is not supported is named', () => {
    const settings = load({
      'lettabot.yaml': `server:
  mode: docker
  api: { port: 8181, corsOrigin: "https://app.example" }
agents:
  - name: Home Helper
    id:
    channels:
      telegram:
        token: ${reference('TELEGRAM_TOKEN')}
  - name: Scout
    id: agent-123
    conversations: { mode: per-channel, heartbeat: dedicated }
    features:
      cron: true
      heartbeat: { enabled: true, intervalMin: 30 }
    channels:
      bluesky:
        enabled: true
        handle: scout.example.com
        appPassword: aaaa-bbbb-cccc-dddd
        groups:
          "*": { mode: disabled }
          "did:plc:ann": { mode: open, allowedUsers: [x] }
attachments: { maxMB: 20 }
`,
    });
    expect(settings).toMatchObject({
      letta: { baseUrl: 'http://localhost:8283' },
      gateway: { port: 8181 },
      heartbeat: { agent: 'Scout', intervalSeconds: 1800 },
      bluesky: { login: { identifier: 'scout.example.com' } },
      agents: [
        { name: 'Home Helper', lettaId: undefined, bluesky: { enabled: false } },
        {
          lettaId: 'agent-123',
          conversations: { mode: 'per-channel' },
          bluesky: { enabled: true, defaultMode: 'disabled', groups: { 'did:plc:ann': 'open' } },
        },
        { name: 'concierge' },
      ],
    });
    expect(settings.warnings).toEqual(
      [
        '3: server.api.corsOrigin',
        '8: agents.0.channels.telegram',
        '12: agents.1.conversations.heartbeat',
        '14: agents.1.features.cron',
        '23: agents.1.channels.bluesky.groups.did:plc:ann.allowedUsers',
        '24: attachments',
      ].map((place) => `lettabot.yaml line ${place} is not supported, and is ignored.`),
    );
  });

  test('in the older form, with one agent, loads', () => {
    const yaml = `server: { mode: cloud, apiKey: sk-let-1 }
api: { port: 8282 }
agent: { name: LettaBot }
channels:
  bluesky: { enabled: true, autoReply: true, wantedDids: ["did:plc:ann"] }
`;
    expect(load({ 'lettabot.yaml': yaml })).toMatchObject({
      letta: { apiKey: 'sk-let-1', baseUrl: undefined },
      gateway: { port: 8282 },
      agents: [{ name: 'LettaBot', bluesky: { defaultMode: 'open', wantedDids: ['did:plc:ann'] } }, {}],
      warnings: [],
    });
  });
});

test('docs/settings.md lists every variable', () => {
  const page = shipped('docs/settings.md');
  expect(VARIABLE_NAMES.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

describe("LettaBot's variables", () => {
  test('its account, agent, gateway and log level are obeyed', () => {
    const settings = load(
      {},
      {
        BLUESKY_HANDLE: '@bot.example.com',
        BLUESKY_APP_PASSWORD: 'app-pass',
        LETTA_AGENT_ID: 'agent-1',
        LETTABOT_API_URL: 'http://127.0.0.1:9',
        LETTABOT_LOG_LEVEL: 'debug',
      },
    );
    expect(settings).toMatchObject({
      bluesky: { login: { identifier: 'bot.example.com', password: 'app-pass' } },
      agents: [{ lettaId: 'agent-1' }, { lettaId: undefined }],
      gateway: { url: 'http://127.0.0.1:9' },
      log: { level: 'debug' },
      warnings: [],
    });
  });

  test('our own name wins, with a warning, and a bad value is refused under the name that it was given', () => {
    const { log, warnings } = load({}, { LOG_LEVEL: 'warn', LETTABOT_LOG_LEVEL: 'debug' });
    expect([log.level, warnings]).toEqual(['warn', ['LETTABOT_LOG_LEVEL is ignored, as LOG_LEVEL is set.']]);
    expect(refusal({}, { LETTABOT_LOG_LEVEL: 'loud' })).toMatch(/^LETTABOT_LOG_LEVEL must be one of/);
  });

  const yaml = 'agent:\n  name: Zoë\n';
  const base64 = Buffer.from(yaml).toString('base64');
  test.each([yaml, base64, base64.replace(/.{8}/g, '$&\n')])(
    'LETTABOT_CONFIG_YAML=%j stands in for the file',
    (value) => {
      const { agents, configFile } = load(
        { 'lettabot.yaml': 'agent: { name: other }' },
        { LETTABOT_CONFIG_YAML: value },
      );
      expect([agents[0].name, configFile]).toEqual(['Zoë', undefined]);
    },
  );

  test.each([
    ['conf/bot.yaml', 'To name a file, use LETTABOT_CONFIG.'],
    ['server:\n  mode: secret', 'LETTABOT_CONFIG_YAML line 2: server.mode must be one of'],
  ])('LETTABOT_CONFIG_YAML=%j is refused with the cause', (value, cause) => {
    expect(refusal({}, { LETTABOT_CONFIG_YAML: value })).toContain(cause);
  });

  test('the rest are named, with the key that does their job, and never their value', () => {
    const env = { BLUESKY_WANTED_DIDS: 'did:plc:a', TELEGRAM_BOT_TOKEN: 'secret', SLACK_BOT_TOKEN: '' };
    expect(load({ '.env': 'AGENT_NAME=Bot' }, env).warnings).toEqual([
      "AGENT_NAME (.env line 1) is LettaBot's, and is ignored. Set agent.name in lettabot.yaml.",
      "BLUESKY_WANTED_DIDS is LettaBot's, and is ignored. Set channels.bluesky.wantedDids in lettabot.yaml.",
      'TELEGRAM_BOT_TOKEN is not supported, and is ignored.',
    ]);
  });
});

test('a SITE_URL with a path is told that the gallery cannot be served there', () => {
  expect(load({}, { SITE_URL: 'https://example.com/' }).warnings).toEqual([]);
  expect(load({}, { SITE_URL: 'https://example.com/watches' }).warnings).toEqual([
    expect.stringMatching(/^SITE_URL has a path, but the gallery cannot/),
  ]);
});

describe('several hashtags', () => {
  test.each([
    'One,Two',
    '#One,#Two',
    '#One, #Two',
    ' One ,  #Two , one,',
    '#One #Two',
    '"#One, #Two"',
    '#One, #Two # a comment',
    'One, Two  #old',
  ])('%s, in .env and in lettabot.yaml', (value) => {
    expect(load({ '.env': `HASHTAG_TO_WATCH=${value}\n` }).hashtags).toEqual(['One', 'Two']);
    expect(load({ 'lettabot.yaml': `collection:\n  hashtag: ${value}\n` }).hashtags).toEqual(['One', 'Two']);
  });

  test.each([
    'hashtag: [One, "#Two"]',
    'hashtags: [#One, #Two] # both',
    'hashtags:\n    - #One\n    - Two # new',
  ])('a YAML list: %j', (list) =>
    expect(load({ 'lettabot.yaml': `collection:\n  ${list}\n` }).hashtags).toEqual(['One', 'Two']),
  );

  test('a comment that has no space after its # stays one', () => {
    expect(load({ '.env': 'HASHTAG_TO_WATCH=One #our own tag\n' }).hashtags).toEqual(['One']);
    expect(load({ 'lettabot.yaml': 'collection:\n  hashtag: #One #our own tag\n' }).hashtags).toEqual([
      'One',
    ]);
  });
});
