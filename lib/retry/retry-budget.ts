import { checkNumber } from '../errors/check-number.js';

/** How much a {@link RetryBudget} allows. */
export interface RetryBudgetOptions {
  /** Retries that each call earns. Default 0.1. */
  readonly ratio?: number | undefined;
  /** Retries that each second earns, whatever the traffic. Default 1. */
  readonly minimumPerSecond?: number | undefined;
  /** The most retries that can be saved up, and the number at the start. Default 20. */
  readonly capacity?: number | undefined;
}

/** Limits the retries of many calls together, so that they do not multiply an outage's load. */
export class RetryBudget {
  readonly #ratio: number;
  readonly #minimumPerSecond: number;
  readonly #capacity: number;
  #balance: number;
  #refilledAt = performance.now();

  constructor({ ratio = 0.1, minimumPerSecond = 1, capacity = 20 }: RetryBudgetOptions = {}) {
    this.#ratio = checkNumber('ratio', ratio);
    this.#minimumPerSecond = checkNumber('minimumPerSecond', minimumPerSecond);
    this.#balance = this.#capacity = checkNumber('capacity', capacity, 1);
  }

  /** Counts one call, which earns a part of a retry. */
  deposit(): void {
    this.#add(this.#ratio);
  }

  /** Takes one retry, and says whether there was one to take. */
  withdraw(): boolean {
    const now = performance.now();
    this.#add(((now - this.#refilledAt) / 1000) * this.#minimumPerSecond);
    this.#refilledAt = now;
    if (this.#balance < 1) return false;
    this.#balance--;
    return true;
  }

  #add(retries: number): void {
    this.#balance = Math.min(this.#capacity, this.#balance + retries);
  }
}
