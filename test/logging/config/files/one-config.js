// One configuration, typed and in each format.

export const TYPED = {
  name: 'shop',
  properties: { start: 'é€' },
  appenders: {
    out: {
      type: 'console',
      target: 'stderr',
      layout: { type: 'pattern', pattern: '${start} %m%n' },
    },
  },
  root: { level: 'off', appenders: [{ ref: 'out' }] },
};

export const TEXTS = {
  xml: `<?xml version="1.0" encoding="UTF-8"?>
<!-- a comment -->
<Configuration name="shop">
  <Properties><Property name="start">é€</Property></Properties>
  <Appenders>
    <Console name="out" target="SYSTEM_ERR"><PatternLayout pattern="\${start} %m%n"/></Console>
  </Appenders>
  <Loggers><Root level="off"><AppenderRef ref="out"/></Root></Loggers>
</Configuration>
`,
  json: `// a comment
{ "Configuration": { "name": "shop", /* another */
  "Properties": { "Property": { "name": "start", "value": "é€" } },
  "Appenders": { "Console": { "name": "out", "target": "SYSTEM_ERR", "PatternLayout": { "pattern": "\${start} %m%n" } } },
  "Loggers": { "Root": { "level": "off", "AppenderRef": [{ "ref": "out" },] } }
} }
`,
  yaml: `--- # a comment
Configuration:
  name: shop
  Properties: { Property: [{ name: start, value: é€ }] }
  Appenders:
    Console:
      name: out
      target: SYSTEM_ERR
      PatternLayout:
        Pattern: >
          \${start} %m%n
  Loggers:
    Root: { level: off, AppenderRef: { ref: out } }
`,
  properties: `# a comment
name shop
property.start : é€
appender.a.type = Console
appender.a.name = out
appender.a.target = SYSTEM_ERR
appender.a.layout.type = PatternLayout
appender.a.layout.pattern = \${start} \\
    %m%n
rootLogger = off, out
`,
};
