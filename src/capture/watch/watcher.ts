import type { LogEvent } from '../../event/event.ts';
import { type Level, rankOf } from '../../event/levels.ts';
import { isAccountedFor, startAccounting } from '../../recording/accounted.ts';
import { findLeaks } from '../../recording/leaks.ts';
import type { Criterion } from '../../recording/query.ts';
import { type Entry, itemOf } from '../../recording/recorder.ts';
import { type Finder, maskInReports } from '../../recording/secrets.ts';
import { keepDeliveries, needsDelivery } from '../../scope/destinations.ts';
import { contextScope, fileScope, runningTests, type Scope, type Undo } from '../../scope/scope.ts';
import type { Call } from '../../sources/hub.ts';
import { noteInJournal } from '../journal.ts';
import type { FileInfo, Observer, Outcome } from '../lifecycle.ts';
import { FileReport } from '../report/file-report.ts';
import { EVERYTHING, subscribe } from '../subscribe.ts';
import { callSiteHere, errorsFor, type Occasion, type Offence } from './offences.ts';

interface Rules {
  failOn: Level | undefined;
  allow: Criterion<LogEvent>[];
  secrets: Finder[];
  quiet: boolean | undefined;
  report: string | undefined;
}

/** Applies the options of `watchAllTests` to one test file. */
export class Watcher implements Observer {
  readonly #untilFileEnds: (undo: Undo) => void;
  readonly #file = fileScope() as Scope;
  readonly #allow: Criterion<LogEvent>[] = [];
  readonly #secrets: Finder[] = [];
  /** By the scope at whose end they are judged, since an assertion may yet account for them. */
  readonly #offences = new Map<Scope, Offence[]>();
  #failOn: Level | undefined;
  #isQuiet = false;
  #report: FileReport | undefined;

  constructor(untilFileEnds: (undo: Undo) => void) {
    this.#untilFileEnds = untilFileEnds;
    startAccounting();
    untilFileEnds(
      subscribe('watchAllTests', EVERYTHING, {
        floor: rankOf(undefined),
        configuredOnly: false,
        test: undefined,
        mutes: (owner, call) => this.#isQuiet && !call.isSpiedOn && !needsDelivery(owner),
        receive: (entry, owner, call) => this.#receive(entry, owner, call),
      }),
    );
  }

  configure({ failOn, allow, secrets, quiet, report }: Rules): void {
    this.#failOn = failOn ?? this.#failOn;
    this.#isQuiet = quiet ?? this.#isQuiet;
    this.#allow.push(...allow);
    this.#secrets.push(...secrets);
    this.#untilFileEnds(maskInReports(secrets));
    if (report === undefined) return;
    this.#report = new FileReport(report);
    this.#untilFileEnds(keepDeliveries());
  }

  judge(scope: Scope): Error[] {
    const offences = (this.#offences.get(scope) ?? []).filter(
      ({ event, leak }) =>
        leak || !(isAccountedFor(event) || this.#allow.some((query) => query.matches(event))),
    );
    this.#offences.delete(scope);
    return errorsFor(offences, this.#failOn).map(({ error, occasion }) => {
      if (occasion.kind === 'late') this.#report?.failLate(occasion.scope, error.message);
      return error;
    });
  }

  ended(scope: Scope, outcome: Outcome, file: FileInfo): void {
    this.#report?.add(scope, outcome);
    if (scope === this.#file) this.#report?.save(file);
  }

  #receive(entry: Entry<LogEvent>, owner: Scope | undefined, { level }: Call): void {
    const occasion = this.#occasionOf(owner);
    const judgedAt = occasion.scope.ended ? this.#file : occasion.scope;
    if (occasion.kind !== 'late') noteInJournal(judgedAt, entry);

    const offend = (leak?: Offence['leak']): void => {
      const offences = this.#offences.get(judgedAt) ?? [];
      this.#offences.set(judgedAt, offences);
      offences.push({
        event: itemOf(entry),
        occasion,
        leak,
        callSite: callSiteHere(offences.length),
      });
    };
    if (this.#failOn && rankOf(level) >= rankOf(this.#failOn)) offend();
    for (const find of this.#secrets) {
      const [leak] = findLeaks([['', itemOf(entry)]], find);
      if (leak) offend(leak);
    }
  }

  #occasionOf(owner: Scope | undefined): Occasion {
    const context = contextScope();
    if (context?.kind === 'test' && context.ended) return { kind: 'late', scope: context };
    if (owner) return { kind: 'test', scope: owner };
    return { kind: runningTests().length > 0 ? 'unowned' : 'setUp', scope: context ?? this.#file };
  }
}
