import { expect } from 'chai';
import { MemoryTokenStore } from 'netkeel';
import { storeContract } from './support/store-contract.js';

describe('MemoryTokenStore', () => {
  for (const { title, run, result } of storeContract) {
    it(title, async () => {
      const store = new MemoryTokenStore();
      expect(await run(store, store)).to.deep.equal(result);
    });
  }
});
