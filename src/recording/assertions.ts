import { assign, NONE } from './assign.ts';
import type { Criterion, ItemKind } from './query.ts';
import { explainMatches, explainTooFew } from './report/explain-count.ts';
import { explainBrokenOrder, explainLeftovers, explainMisplaced } from './report/explain-list.ts';
import type { Report } from './report/report.ts';

// The four assertions that every kind of recording has.

export interface Finding<Item> {
  holds: boolean;
  /** The indexes of the items that it is about. */
  matched: readonly number[];
  /** Why it does not hold or, for `.not`, why it does. */
  explain(report: Report<Item>): string[];
}

export interface Assertion<Item> {
  /** It claims that something is absent, so items with no owner count against it. */
  claimsAbsence: boolean;
  judge(items: readonly Item[]): Finding<Item>;
}

export function some<Item>(criterion: Criterion<Item>): Assertion<Item> {
  return {
    claimsAbsence: false,
    judge(items) {
      const matched = indexesOf(criterion, items);
      const holds = matched.length > 0;
      return {
        holds,
        matched,
        explain: (report) =>
          holds
            ? explainMatches(report, criterion, matched, 'none should')
            : explainTooFew(report, criterion, 0, 1),
      };
    },
  };
}

export function times<Item>(wanted: number, criterion: Criterion<Item>): Assertion<Item> {
  return {
    claimsAbsence: wanted === 0,
    judge(items) {
      const matched = indexesOf(criterion, items);
      const holds = matched.length === wanted;
      const should = holds ? 'any other number should' : `${wanted || 'none'} should`;
      return {
        holds,
        matched,
        explain: (report) =>
          matched.length < wanted
            ? explainTooFew(report, criterion, matched.length, wanted)
            : explainMatches(report, criterion, matched, should),
      };
    },
  };
}

export function inOrder<Item>(criteria: readonly Criterion<Item>[]): Assertion<Item> {
  return {
    claimsAbsence: false,
    judge(items) {
      const matched: number[] = [];
      for (let index = 0; index < items.length && matched.length < criteria.length; index++) {
        if (criteria[matched.length]?.matches(items[index] as Item)) matched.push(index);
      }
      const holds = matched.length === criteria.length;
      return {
        holds,
        matched,
        explain: (report) =>
          holds
            ? ['These matched in this order, and should not:', report.some(matched)]
            : explainBrokenOrder(report, criteria, matched),
      };
    },
  };
}

export function exactly<Item>(
  kind: ItemKind<Item>,
  criteria: readonly Criterion<Item>[],
  anyOrder: boolean,
): Assertion<Item> {
  return {
    claimsAbsence: criteria.length === 0,
    judge(items) {
      const sameLength = criteria.length === items.length;
      const firstMisfit = criteria.findIndex(
        (criterion, index) => index >= items.length || !criterion.matches(items[index] as Item),
      );
      let assigned: Int32Array | undefined;
      const assignment = (): Int32Array => {
        assigned ??= assign(kind, criteria, items);
        return assigned;
      };
      const fitsInAnyOrder = (): boolean => sameLength && !assignment().includes(NONE);
      const holds = sameLength && (firstMisfit < 0 || (anyOrder && fitsInAnyOrder()));
      return {
        holds,
        matched: holds ? [...items.keys()] : [],
        explain(report) {
          if (!holds && fitsInAnyOrder()) return explainMisplaced(report, criteria, firstMisfit);
          if (!holds) return explainLeftovers(report, criteria, assignment());
          if (items.length === 0)
            return [`No ${report.noun} was ${report.verb}, and some should be.`];
          return [`Exactly these were ${report.verb}, and should not be:`, report.overview()];
        },
      };
    },
  };
}

function indexesOf<Item>(criterion: Criterion<Item>, items: readonly Item[]): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < items.length; index++) {
    if (criterion.matches(items[index] as Item)) indexes.push(index);
  }
  return indexes;
}
