const POSIX: Record<string, string> = {
  Lower: 'a-z',
  Upper: 'A-Z',
  Alpha: 'a-zA-Z',
  Digit: '0-9',
  Alnum: 'a-zA-Z0-9',
  XDigit: '0-9a-fA-F',
  Punct: '!-\\/:-@\\[-`\\{-~',
  Graph: '!-~',
  Print: ' -~',
  Blank: ' \\t',
  Space: ' \\t-\\r',
  Cntrl: '\\x00-\\x1f\\x7f',
  ASCII: '\\x00-\\x7f',
};

const ESCAPES: Record<string, string> = {
  A: '(?<![^])',
  z: '(?![^])',
  Z: '(?=\\r?\\n?(?![^]))',
  R: '(?:\\r\\n|[\\n-\\r\\x85\\u2028\\u2029])',
  e: '\\x1b',
  a: '\\x07',
};

const TOKEN = /\\Q(.*?)(?:\\E|$)|\\([pP])\{(\w+)\}|\\x(\{\w+\})|\\(.)|\{\d+(?:,\d*)?\}|./gsu;

/**
 * Compiles a regular expression as Java reads it: leading flags such as `(?i)`, `\Q...\E`, POSIX
 * classes and `\A`, `\z`, `\R`. A possessive quantifier acts as a greedy one. Throws for a mistake.
 */
export function javaRegExp(source: string, flags = ''): RegExp {
  const [lead = '', inline = ''] = /^\(\?([imsu]+)\)/.exec(source) ?? [];
  let isInClass = false;
  let isAfterQuantifier = false;
  const set = (members: string, isNegated: boolean): string => {
    if (!isInClass) return `[${isNegated ? '^' : ''}${members}]`;
    if (isNegated) throw new SyntaxError('a negated class cannot be inside another');
    return members;
  };
  const translate = ([token, quoted, p, property, codePoint, escaped]: RegExpMatchArray) => {
    const isPossessive = isAfterQuantifier && token === '+';
    isAfterQuantifier = !isInClass && !isPossessive && /^(?:[*+?]|\{.+)$/.test(token);
    if (isPossessive) return '';
    if (quoted !== undefined) return quoted.replace(/[^\w]/gu, literal);
    if (codePoint) return `\\u${codePoint}`;
    if (property) {
      const posix = POSIX[property];
      return posix ? set(posix, p === 'P') : `\\${p}{${property.replace(/^Is/, '')}}`;
    }
    if (escaped === 'h' || escaped === 'H') return set('\\t\\p{Zs}', escaped === 'H');
    if (escaped) return ESCAPES[escaped] ?? (/[a-z\d]/i.test(escaped) ? token : literal(escaped));
    if (token === '[' && isInClass) throw new SyntaxError('nested classes are not supported');
    if (token === '}' || (token === ']' && !isInClass)) return literal(token);
    if (token === '[' || token === ']') isInClass = token === '[';
    return token;
  };
  try {
    const body = Array.from(source.slice(lead.length).matchAll(TOKEN), translate).join('');
    // Java takes the dash of [\w-.] as a dash; the 'u' flag would refuse it.
    const dashed = body.replace(/(\\[wdsWDS])-|\\./gs, (all, kind) =>
      kind ? `${kind}\\x2d` : all,
    );
    return new RegExp(dashed, [...new Set(`${flags}${inline}u`)].join(''));
  } catch (error) {
    const reason = (error as Error).message.split(': ').at(-1);
    throw new TypeError(`Cannot read the regular expression '${source}': ${reason}.`);
  }
}

/** Replaces every match. `replacement` is in Java's form: `$1`, `${name}`, and `\$` for a dollar. */
export function javaReplacer(
  regex: string | RegExp,
  replacement: string,
): (text: string) => string {
  const pattern = typeof regex === 'string' ? javaRegExp(regex, 'g') : everyMatch(regex);
  const groups = new RegExp(`${pattern.source}|`, pattern.flags).exec('') as RegExpExecArray;
  const template = replacement.replace(
    /\\(.)|\$(\d)(\d?)|\$\{(\w+)\}|\$/gs,
    (all, escaped?: string, digit?: string, next?: string, name?: string) => {
      if (escaped !== undefined) return escaped === '$' ? '$$' : escaped;
      if (name !== undefined && name in (groups.groups ?? {})) return `$<${name}>`;
      if (all === '$') return '$$';
      if (digit === undefined || Number(digit) >= groups.length) {
        throw new TypeError(`The replacement names ${all}, but '${regex}' has no such group.`);
      }
      if (digit === '0') return `$&${next}`;
      return next && Number(digit + next) < groups.length ? all : `$0${digit}${next}`;
    },
  );
  return (text) => text.replace(pattern, template);
}

/** A copy that finds every match, wherever it is. */
export function everyMatch(regex: RegExp, flags = ''): RegExp {
  return new RegExp(
    regex.source,
    [...new Set(`${regex.flags.replace('y', '')}g${flags}`)].join(''),
  );
}

function literal(char: string): string {
  return `\\u{${char.codePointAt(0)?.toString(16)}}`;
}
