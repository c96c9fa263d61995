const MAX_REMEMBERED = 1000;

/** Keeps the results for names that come again and again, such as those of loggers and fields. */
export function remembering(make: (name: string) => string): (name: string) => string {
  const known = new Map<string, string>();
  return (name) => {
    let text = known.get(name);
    if (text === undefined) {
      if (known.size >= MAX_REMEMBERED) known.clear();
      text = make(name);
      known.set(name, text);
    }
    return text;
  };
}
