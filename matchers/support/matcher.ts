import { type Palette, PLAIN } from '../../src/recording/report/show.ts';

type Paint = (text: string) => string;

/** The part of `this` in a matcher that Vitest, Jest and Playwright all give. */
export interface MatcherContext {
  isNot?: boolean;
  /** Playwright's type lists none of these colours. */
  utils?: object & { EXPECTED_COLOR?: Paint; RECEIVED_COLOR?: Paint; DIM_COLOR?: Paint };
}

export interface MatcherResult {
  pass: boolean;
  message(): string;
}

export type Matcher = (this: MatcherContext, subject: unknown, ...args: unknown[]) => MatcherResult;

/** How a call is shown at the top of its report: `expect(subject).name(parameters)`. */
export interface Signature {
  subject: string;
  name: string;
  parameters: string;
}

/** A matcher's result. `explain` runs only for a failure, which under `.not` is a pass. */
export function resultOf(
  context: MatcherContext,
  { subject, name, parameters }: Signature,
  pass: boolean,
  explain: (palette: Palette) => string,
): MatcherResult {
  return {
    pass,
    message() {
      const palette = paletteOf(context);
      const { dim, received, expected } = palette;
      const call = `${dim('expect(')}${received(subject)}${dim(').')}${context.isNot ? 'not.' : ''}${name}`;
      return `${call}${dim('(')}${expected(parameters)}${dim(')')}\n\n${explain(palette)}`;
    },
  };
}

/** Wraps a matcher so that a mistake in its use is reported under its name, at the user's line. */
export function defineMatcher(name: string, matcher: Matcher): Matcher {
  return function guarded(subject, ...args) {
    try {
      return matcher.call(this, subject, ...args);
    } catch (error) {
      if (error instanceof Error && !error.message.startsWith(name)) {
        error.message = `${name}: ${error.message}`;
      }
      if (error instanceof Error) Error.captureStackTrace(error, guarded);
      throw error;
    }
  };
}

function paletteOf({ utils }: MatcherContext): Palette {
  return {
    expected: utils?.EXPECTED_COLOR ?? PLAIN.expected,
    received: utils?.RECEIVED_COLOR ?? PLAIN.received,
    dim: utils?.DIM_COLOR ?? PLAIN.dim,
  };
}
