import type { Report } from '../../status.ts';
import type { LoggingConfig } from '../types.ts';

/** The configuration in the first file that is found. Undefined if there is none. */
export function discoverConfig(
  _contextName: string | undefined,
  _report: Report,
): LoggingConfig | undefined {
  return undefined;
}
