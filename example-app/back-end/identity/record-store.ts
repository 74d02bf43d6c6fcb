import type { Adapter, AdapterPayload } from 'oidc-provider';

const epochSeconds = () => Math.floor(Date.now() / 1000);

/**
 * Keeps one kind of oidc-provider's records, such as its access tokens, in memory. The built-in
 * store prints a warning, is shared by every provider in the process, and drops records when busy.
 */
export class RecordStore implements Adapter {
  readonly #records = new Map<string, AdapterPayload>();

  upsert(id: string, record: AdapterPayload) {
    this.#records.set(id, record);
    return Promise.resolve();
  }

  find(id: string) {
    return Promise.resolve(this.#records.get(id));
  }

  findByUid(uid: string) {
    return Promise.resolve([...this.#records.values()].find((record) => record.uid === uid));
  }

  findByUserCode(code: string) {
    return Promise.resolve([...this.#records.values()].find((record) => record.userCode === code));
  }

  consume(id: string) {
    const record = this.#records.get(id);
    if (record) record.consumed = epochSeconds();
    return Promise.resolve();
  }

  destroy(id: string) {
    this.#records.delete(id);
    return Promise.resolve();
  }

  revokeByGrantId(grantId: string) {
    for (const [id, record] of this.#records) {
      if (record.grantId === grantId) this.#records.delete(id);
    }
    return Promise.resolve();
  }

  /** Forgets every record. */
  clear(): void {
    this.#records.clear();
  }
}
