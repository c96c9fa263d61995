// Listed in the runner's set-up files, after 'logwitness/vitest'.
import { watchAllTests } from 'logwitness';

watchAllTests({ failOn: 'error', quiet: true, report: process.env.REPORT_FOLDER ?? 'log-report' });
