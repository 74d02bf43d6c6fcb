import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { expect } from 'chai';

/** The error that `promise` rejects with, which must have `fields` and match `message`. */
export async function failureOf(promise, fields = {}, message = /(?:)/) {
  const error = await promise.then(
    (value) => expect.fail(`expected a failure, but got ${inspect(value)}`),
    (reason) => reason,
  );
  for (const [name, value] of Object.entries(fields)) {
    expect(error[name], `${name} of "${error.message}"`).to.deep.equal(value);
  }
  expect(error.message).to.match(message);
  return error;
}

/** Waits on the real clock until `condition` holds. */
export async function until(condition, limit = 10_000) {
  for (let waited = 0; !(await condition()); waited += 5) {
    if (waited > limit) expect.fail(`never came true: ${condition}`);
    await sleep(5);
  }
}

/** Every way in which a value may reach a log. */
export function printed(value) {
  const options = { depth: null, showHidden: true, maxStringLength: null };
  return [inspect(value, options), JSON.stringify(value), String(value), value?.stack].join('\n');
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
