const MOST_VALUES = 4096;
const LONGEST_TEXT = 200;

/**
 * For a pure function of texts that a catalog repeats, such as names. When full it forgets all,
 * which costs less than keeping an order of use.
 */
export function remembered<T extends object | string>(
  compute: (text: string) => T,
): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    if (text.length > LONGEST_TEXT) return compute(text);
    let value = known.get(text);
    if (value === undefined) {
      if (known.size === MOST_VALUES) known.clear();
      // A copy, since a substring would keep its whole document alive.
      const copy = ` ${text}`.slice(1);
      value = compute(copy);
      known.set(copy, value);
    }
    return value;
  };
}
