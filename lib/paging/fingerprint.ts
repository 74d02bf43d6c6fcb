/** The items as a text to compare, or `undefined` if JSON cannot show what tells them apart. */
export function fingerprint(items: readonly unknown[]): string | undefined {
  try {
    return JSON.stringify(items, (_, value: unknown) => {
      if (typeof value === 'bigint') return `${value}n`;
      const isInstance = value instanceof Object && value.constructor !== Object;
      if (isInstance && !Array.isArray(value)) throw new TypeError('Its state may be private');
      return value;
    });
  } catch {
    return undefined;
  }
}
