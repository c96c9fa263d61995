import { types } from 'node:util';
import type { Layout, LoggingEvent } from '../layout.ts';
import type { Substitute } from './event-parts.ts';
import { javaReplacer } from './java-regex.ts';
import { checkKind, checkLayoutOptions, type OptionKinds, within } from './mistakes.ts';
import { type Converter, compilePattern } from './pattern/compile.ts';
import { defaultSubstitute } from './substitute.ts';

export interface PatternLayoutOptions {
  /** False makes %highlight, %style and the like print plain text. Default true. */
  colors?: boolean;
  /** A pattern that starts each file, mail or stream. */
  header?: string;
  /** A pattern that ends each file, mail or stream. */
  footer?: string;
  /** Your own converters, by the name after '%'. They win over built-in ones of the same name. */
  converters?: Record<string, Converter>;
  /** Adds the event's error to a pattern that does not mention it. Default true. */
  alwaysWriteExceptions?: boolean;
  /** Replaces every match in the finished record. `replacement` can hold `$1` and `${name}`. */
  replace?: { regex: string | RegExp; replacement: string };
  /** Resolves `${...}` in the pattern's literal text, for each event. It never gets event text. */
  substitute?: Substitute;
}

export const PATTERN_OPTIONS: OptionKinds<PatternLayoutOptions> = {
  colors: 'flag',
  header: 'text',
  footer: 'text',
  converters: 'object',
  alwaysWriteExceptions: 'flag',
  replace: 'object',
  substitute: 'function',
};

const CALLER = 'patternLayout';

/** Formats events with a Log4j pattern, such as '%d %-5p %c - %m%n'. Throws for a mistake in it. */
export function patternLayout(pattern = '%m%n', options: PatternLayoutOptions = {}): Layout {
  checkKind(CALLER, 'the pattern', pattern, 'text');
  checkLayoutOptions(CALLER, options, PATTERN_OPTIONS);
  const { colors = true, converters = {}, substitute = defaultSubstitute } = options;
  checkConverters(converters);
  const compile = (source: string, appendError: boolean) =>
    within(`In the pattern '${source}'`, () =>
      compilePattern(source, { colors, converters, substitute, appendError }),
    );

  const { print, needsCallSite } = compile(pattern, options.alwaysWriteExceptions ?? true);
  const replace = options.replace && readReplace(options.replace);
  const layout: Layout = {
    format: replace ? (event) => replace(print(event)) : print,
    contentType: 'text/plain',
    needsCallSite,
  };
  for (const end of ['header', 'footer'] as const) {
    const source = options[end];
    if (source === undefined) continue;
    const compiled = compile(source, false);
    layout[end] = () => compiled.print(blankEvent());
  }
  return layout;
}

/** What a header or footer is formatted from. */
export function blankEvent(): LoggingEvent {
  const time = Date.now();
  return { time, level: undefined, levelName: '', logger: '', message: '', fields: {}, source: '' };
}

function checkConverters(converters: Record<string, Converter>): void {
  for (const [name, converter] of Object.entries(converters)) {
    checkKind(CALLER, `the converter '${name}'`, converter, 'function');
    if (!/^[A-Za-z]\w*$/.test(name)) {
      throw new TypeError(
        `${CALLER}: '${name}' cannot name a converter. Use letters and digits, without the '%'.`,
      );
    }
  }
}

function readReplace({ regex, replacement }: NonNullable<PatternLayoutOptions['replace']>) {
  if (!types.isRegExp(regex)) checkKind(CALLER, 'replace.regex', regex, 'text');
  checkKind(CALLER, 'replace.replacement', replacement, 'text');
  return within(CALLER, () => javaReplacer(regex, replacement));
}
