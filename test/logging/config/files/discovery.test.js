import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { captureLogs, withConfig } from 'logwitness';
import { configFileNames, createLoggingContext, loadConfig, logging } from 'logwitness/logging';
import { startHttpReceiver } from 'logwitness/receivers';
import { beforeEach, describe, expect, test } from 'vitest';
import { contextWith } from '../../support/context.js';
import { inFolder, mistakesOf, withEnv, xmlWith } from './support.js';

beforeEach(() => withEnv({ LOG4J_CONFIGURATION_FILE: undefined, LOG4J_LEVEL: undefined }));

/** A configuration whose only appender has the file's name. */
function contentOf(file) {
  if (file.endsWith('.properties'))
    return `appender.a.type = List\nappender.a.name = ${file}\nrootLogger = info`;
  if (!/\.(jso?n|ya?ml)$/.test(file))
    return xmlWith(`<List name="${file}"/>`).replace('"out"', `"${file}"`);
  return JSON.stringify({
    Configuration: { Appenders: { List: { name: file } }, Loggers: { Root: {} } },
  });
}

const folderOf = (...files) =>
  inFolder(Object.fromEntries(files.map((file) => [file, contentOf(file)])));
const appendersOf = ({ appenders }) => Object.keys(appenders);

describe('discovery', () => {
  test("the names are Log4j's, with test files first", () => {
    const ends = ['properties', 'yml', 'yaml', 'json', 'jsn', 'xml'];
    const named = (...stems) => stems.flatMap((stem) => ends.map((end) => `${stem}.${end}`));
    expect(configFileNames()).toEqual(named('log4j2-test', 'log4j2'));
    expect(configFileNames('Shop')).toEqual(
      named('log4j2-testShop', 'log4j2-test', 'log4j2Shop', 'log4j2'),
    );
    expect(() => configFileNames(7)).toThrow("the context's name must be a string, not 7");
  });

  test('the first file that is there is the only one read', async () => {
    folderOf(...configFileNames('Shop'));
    const context = createLoggingContext({ name: 'Shop' });
    for (const file of configFileNames('Shop')) {
      await context.configure();
      expect(appendersOf(context)).toEqual([file]);
      rmSync(file);
    }
    await context.shutdown();
  });

  test('LOG4J_CONFIGURATION_FILE comes before those, and a path in code before it', () => {
    folderOf('log4j2-test.xml', 'conf/a.yaml', 'conf/b.config');
    expect(appendersOf(loadConfig())).toEqual(['log4j2-test.xml']);
    withEnv({ LOG4J_CONFIGURATION_FILE: 'conf/a.yaml, conf/b.config' });
    expect(appendersOf(loadConfig())).toEqual(['conf/a.yaml', 'conf/b.config']);
    expect(appendersOf(loadConfig('log4j2-test.xml'))).toEqual(['log4j2-test.xml']);
  });

  test('a file that the variable names must be there', () => {
    folderOf('log4j2.xml');
    withEnv({ LOG4J_CONFIGURATION_FILE: 'gone.xml' });
    expect(() => loadConfig()).toThrow(
      /gone.xml: There is no such file.*LOG4J_CONFIGURATION_FILE names it/,
    );
  });

  test('with no file, the console gets errors, or the level in LOG4J_LEVEL', async () => {
    inFolder();
    const { context, reports } = await contextWith();
    await context.configure();
    expect(context.loggers['']).toMatchObject({ level: 'error', appenders: ['console'] });
    withEnv({ LOG4J_LEVEL: 'DEBUG' });
    await context.configure();
    expect(context.loggers['']).toMatchObject({ level: 'debug', appenders: ['console'] });
    withEnv({ LOG4J_LEVEL: 'loud' });
    await expect(context.configure()).rejects.toThrow(
      "LOG4J_LEVEL, root.level: Unknown level 'loud'",
    );
    expect(reports).toEqual([]);
  });

  test('loadConfig says so when it finds none', () => {
    inFolder({ 'log4j2.toml': '' });
    const status = captureLogs(logging.status, { mute: true });
    expect(loadConfig().root).toEqual({ level: 'error', appenders: ['console'] });
    expect(status).toHaveLoggedExactly([/'log4j2.toml' looks like/, /No configuration file is in/]);
  });

  test.each([
    [
      ['log4j2.toml', 'log4j.properties', 'log4j2.xml.txt'],
      ['log4j.properties', 'log4j2.toml', 'log4j2.xml.txt'],
    ],
    [['log4j2.xml', 'log4j2-test.conf', 'log4j2.xml.bak'], ['log4j2-test.conf']],
    [['log4j2.xml', 'log4j2.json', 'log4j2-prod.xml', 'log4j2.test.ts', 'log4j2.md'], []],
  ])('among %j, those that nothing can read get a warning', async (files, warned) => {
    folderOf(...files);
    const { context, reports } = await contextWith();
    await context.configure();
    expect(
      reports.map((message) => /^'(.*)' looks like a logging configuration/.exec(message)[1]),
    ).toEqual(warned);
  });
});

describe('loadConfig', () => {
  test('takes a path, a URL, a class path location and a list', () => {
    const folder = folderOf('a b.xml', 'c,d.json');
    const url = pathToFileURL(join(folder, 'a b.xml'));
    for (const path of [
      join(folder, 'a b.xml'),
      url,
      url.href,
      'file:a b.xml',
      'classpath:/a b.xml',
    ]) {
      expect(appendersOf(loadConfig(path))).toEqual(['a b.xml']);
    }
    expect(appendersOf(loadConfig([url, 'c,d.json']))).toEqual(['a b.xml', 'c,d.json']);
  });

  test('merges files in order, and each can use what the others declare', async () => {
    inFolder({
      'base.xml': xmlWith(
        '<Writer name="out"><PatternLayout pattern="${app} %m%n"/></Writer><List name="${app}-audit"/>',
        '<Properties><Property name="app">base</Property></Properties>',
      ),
      'over.properties': 'property.app = shop\nrootLogger = warn, shop-audit',
    });
    const { context, log, lines } = await contextWith(loadConfig('base.xml,over.properties'));
    log.info('hidden');
    log.warn('shown');
    expect(lines('out')).toEqual(['shop shown']);
    expect(context.getAppender('shop-audit').messages).toEqual(['shown']);
  });

  test('a mistake names the file that has it', () => {
    inFolder({
      'a.yaml': 'Loggers:\n  Logger: { name: a, level: loud }',
      'b.properties': 'rootLogger = info, out',
    });
    expect(mistakesOf(() => loadConfig('a.yaml,b.properties'))).toEqual([
      expect.stringMatching(/^a.yaml:2: Unknown level 'loud'/),
      expect.stringMatching(/^b.properties:1: Unknown appender 'out'/),
    ]);
  });

  test('its result is an argument to withConfig', async () => {
    folderOf('test.xml');
    const { context, log } = await contextWith();
    const list = await withConfig(context, loadConfig('test.xml'), () => {
      log.debug('inside');
      return context.getAppender('test.xml');
    });
    log.debug('outside');
    expect(list).toHaveLoggedExactly(['inside']);
  });

  test('says why a location cannot be read', () => {
    inFolder({
      'log4j2.yaml': 'a: b',
      'log4j2.toml': '[root]',
      'big.xml': ' '.repeat(2 ** 20 + 1),
    });
    mkdirSync('conf');
    expect(() => loadConfig('log4j2.yml')).toThrow(
      /log4j2.yml: There is no such file.*Did you mean 'log4j2.yaml'/,
    );
    expect(() => loadConfig('conf')).toThrow('conf: It is a folder, not a file.');
    expect(() => loadConfig('big.xml')).toThrow('big.xml: It is larger than 1 MB');
    expect(() => loadConfig('log4j2.toml')).toThrow(
      'log4j2.toml: It is not XML, and its name ends in none of',
    );
    expect(() => loadConfig('')).toThrow('the path is empty');
    expect(() => loadConfig({})).toThrow('give a path, a URL or a list of them, not an object');
  });

  test('fetches nothing', async () => {
    const http = await startHttpReceiver();
    expect(() => loadConfig(new URL('log4j2.xml', http.url))).toThrow(
      'Nothing is fetched by http.',
    );
    await http.settle();
    expect(http).not.toHaveReceived();
  });
});
