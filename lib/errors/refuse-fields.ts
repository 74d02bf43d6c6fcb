import { networkError } from './network-error.js';

/** Refuses the fields that `advice` names, which JavaScript would otherwise drop in silence. */
export function refuseFields(given: object, advice: Readonly<Record<string, string>>): void {
  for (const name in given) {
    if (!Object.hasOwn(advice, name) || Reflect.get(given, name) === undefined) continue;
    throw networkError(
      'invalidRequest',
      `${name} has no effect there; use ${String(advice[name])}`,
    );
  }
}
