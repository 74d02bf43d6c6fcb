import { networkError } from './network-error.js';

/** Refuses a setting that is not a number of at least `minimum`. `Infinity` passes. */
export function checkNumber<Value extends number | undefined>(
  name: string,
  value: Value,
  minimum = 0,
): Value {
  if (value === undefined || (typeof value === 'number' && value >= minimum)) return value;
  const given = typeof value === 'number' ? value : `of type ${typeof value}`;
  const detail = `${name} must be a number from ${minimum} to Infinity, not ${given}`;
  throw networkError('invalidRequest', detail);
}
