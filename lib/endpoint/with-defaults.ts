/** `own`, with each field that it leaves out or undefined taken from `defaults`. */
export function withDefaults<Fields extends object>(
  own: Fields,
  defaults: object | undefined,
): Fields {
  if (!defaults) return own;
  const merged = Object.assign<Record<string, unknown>, Fields>({}, own);
  for (const [field, value] of Object.entries(defaults)) {
    (merged as Record<string, unknown>)[field] ??= value;
  }
  return merged;
}
