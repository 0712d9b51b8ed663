import { isClearlyNotSecret, isSecretName } from '../../common/secret-name.js';

export const REDACTED = '[redacted]';

/** Text that is a secret as a whole, under whatever key: a private key, a JSON Web Token, or a well-known kind of token. */
const WHOLE_SECRET =
  /-----BEGIN [A-Z0-9 ]{0,40}PRIVATE KEY|AGE-SECRET-KEY-1|\beyJ[\w-]{8,4096}\.[\w-]{8,}\.|\b(?:gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_(?:live|test)_|whsec_|npm_|AIza)[\w-]{20}/;
const AUTHORIZATION = /\b((?:Bearer|Basic) )(?=[\w.~+/=-]{8})(?![a-z]+\b(?!\S))[\w.~+/=-]+/g;
const WEBHOOK =
  /(hooks\.slack\.com\/\w+\/|discord(?:app)?\.com\/api\/webhooks\/|api\.telegram\.org\/bot|:\/\/[^\s/]{0,256}webhook[^\s/]{0,256}\/)\S+/gi;
/** As Mattermost, Rocket.Chat and Zapier have it, on any host. */
const HOOK_PATH = /(:\/\/[^\s/]{1,256}(?:\/[^\s/]{0,64}){0,8}?\/(?:web)?hooks?\/)\S+/gi;
const URL_PATH = /(:\/\/[^\s/?]{1,4096}[/?])\S+/g;

// Up to the last @, because people leave @, / and # in passwords unescaped.
const URL_PASSWORD = /(\w{0,16}:\/\/[^\s:/?#[]{0,256}:)((?:(?!:\/\/)\S){1,4096})@/g;
/** The same with spaces in the password. After a port, a space ends the URL. */
const SPACED_URL_PASSWORD = /(:\/\/[^\s:/?#[]{0,256}:)(?!\d{1,5}[\s/,;)]|\[redacted\])(?:(?!:\/\/)[^\n@]){1,256}@/g;
/** A user with no password is a token, but for the schemes in which it is usually a login name. */
const URL_TOKEN = /((?<!ssh|git|ftp|postgres|postgresql|mysql|mariadb|mongodb|srv|sip):\/\/)[^\s:/?#@]{1,4096}@/g;
/** `user:password@host` without a scheme, as in connection strings for Go's MySQL driver and for Oracle. */
const BARE_PASSWORD = /^([\w.-]{1,64}:)(?!\/\/)\S+(?=@(?!sha\d+:)(?:(?:tcp|unix)\(|\/|[\w.-]+(?::\d+|\/)))/;

/**
 * A name and the separator before its value: `name=`, `name: `, `--name `, or `name:` at the start of a line, as in a
 * header.
 */
const NAME =
  /(?<![\w.-])([\w.-]{1,66})(?: {0,8}= {0,8}|['"]?:[ \t]{1,64}|(?<=^[\w.-]+):(?![\d/])|(?<=(?:^|\s)--?[\w.-]+) {1,8}(?!-))/gm;
const QUOTED = /"(?:[^"]|""){0,4096}"|'(?:[^']|''){0,4096}'|\{(?:[^}]|\}\}){0,4096}\}/y;
const KEY_IN_JSON = /"([\w .-]{1,64})\\?"\s{0,8}:\s{0,64}(?=\\?"|[\d[])/g;
const DEFAULT_IN_TEMPLATE = /\$\{([\w.]{1,256}):?-/g;

/**
 * Hides what looks like a secret inside a text, whatever its key is called. The path of a webhook URL is hidden too,
 * because anyone who knows it can call the webhook.
 */
export function maskText(text: string, isWebhook = false): string {
  if (WHOLE_SECRET.test(text) || hasSecretName(text, KEY_IN_JSON) || hasSecretName(text, DEFAULT_IN_TEMPLATE))
    return REDACTED;
  const masked = text
    .replace(URL_PASSWORD, (whole, start: string, rest: string) =>
      isPortAndPath(start, rest) ? whole : `${start}${REDACTED}@`,
    )
    .replace(SPACED_URL_PASSWORD, `$1${REDACTED}@`)
    .replace(URL_TOKEN, `$1${REDACTED}@`)
    .replace(BARE_PASSWORD, `$1${REDACTED}`)
    .replace(AUTHORIZATION, `$1${REDACTED}`)
    .replace(isWebhook ? URL_PATH : WEBHOOK, `$1${REDACTED}`)
    .replace(HOOK_PATH, `$1${REDACTED}`);
  return maskNamedValues(masked);
}

export function hasSecretName(text: string, pattern: RegExp): boolean {
  return [...text.matchAll(pattern)].some(([, name]) => isSecretName(name as string));
}

/** In `https://host:8080/@me` and `db://host:5432/shop?user=a@b`, what follows the colon is no password. */
function isPortAndPath(start: string, rest: string): boolean {
  return /^\d{1,5}(?:\/?\?|\/.*\?).*=/.test(rest) || (/^(?:http|ws)s?:/.test(start) && /^\d{1,5}\//.test(rest));
}

/** Hides each value that follows a secret's name: in a query, a connection string, a command, a header or a block of text. */
function maskNamedValues(text: string): string {
  let [result, from] = ['', 0];
  for (const { 0: head, 1: name = '', index } of text.matchAll(NAME)) {
    const before = text.charAt(index - 1);
    const isKeyInQuery = /[?&]/.test(before) && /^(?:key|sig|signature|code)$/i.test(name);
    if (index < from || !(isSecretName(name) || isKeyInQuery)) continue;
    const start = index + head.length;
    const end = head.includes('=')
      ? endOfValue(text, start, before)
      : endAt(head.includes(':') ? FIELD : ARGUMENT, text, start);
    const value = text.slice(start, end);
    if (isClearlyNotSecret([name], value) || /^(?:Bearer|Basic) \[redacted\]$/.test(value)) continue;
    result += text.slice(from, start) + REDACTED;
    from = end;
  }
  return result + text.slice(from);
}

/** The rest of the line, and the lines below it if it starts a block. */
const FIELD = /[|>][-+]? *(?:\n[ \t].*)*|.*/y;
const ARGUMENT = /"(?:[^"\\]|\\.){0,4096}"\S*|'[^']{0,4096}'\S*|\S*/y;

function endAt(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : start;
}

/** A password may hold any separator, so it ends only where the next `name=` starts, after this string's own separator. */
function endOfValue(text: string, start: number, before: string): number {
  QUOTED.lastIndex = start;
  const from = QUOTED.test(text) ? QUOTED.lastIndex : start;
  const own = /[?&]/.test(before)
    ? '&'
    : text.includes(';')
      ? ';'
      : before === ','
        ? ','
        : before === ' '
          ? ' '
          : '[&, ]';
  const next = new RegExp(`${own} {0,8}[\\w.-][\\w .-]{0,64}=(?!=|$)|;\\s*$|\\n|$`, 'g');
  next.lastIndex = from;
  return (next.exec(text) as RegExpExecArray).index;
}
