Configuration:
  Appenders:
    List:
      name: events
  Loggers:
    Root:
      level: debug
      AppenderRef:
        ref: events
