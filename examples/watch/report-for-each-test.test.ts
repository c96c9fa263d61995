// Give each test a logger and a capture, and collect their events in an HTML report.
// A report is written when its run ends, so this starts the small suite in ./suite.
import { execFileSync } from 'node:child_process';
import { tempLogDir } from 'logwitness/files';
import { expect, test } from 'vitest';

test("each test's events are under its name", () => {
  const report = tempLogDir();

  execFileSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', '--mode=watched'], {
    env: { ...process.env, REPORT_FOLDER: report.path },
  });

  const tests = report.files['index.html']?.join('\n').split('<details class="test');
  expect(tests).toContainEqual(expect.stringMatching(/>placing<.*order 17 placed/s));
  expect(tests).toContainEqual(expect.stringMatching(/>refunding<.*order 18 refunded/s));
});
