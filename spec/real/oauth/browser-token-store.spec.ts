import { expect } from 'chai';
import { startBackEnd } from '../../../example-app/back-end/index.js';
import {
  expectToSpendTwice,
  expectToSurviveExpiries,
  signInAll,
} from '../../oauth/support/expiries-under-load.js';
import { storeContract } from '../../oauth/support/store-contract.js';
import { until } from '../../support/expectations.js';
import { launchChromium } from '../support/chromium.js';
import { servePage } from '../support/page.js';
import { forwardTo, startTokenGate } from './token-gate.js';

const source = `
  import { BrowserTokenStore } from 'netkeel';
  export { loadClient } from './spec/oauth/support/load-client.js';
  export const openStore = (key = 'tokens') => new BrowserTokenStore({ key });`;

describe('BrowserTokenStore in Chromium', function () {
  this.timeout(120_000);
  let browser, page, context, backEnd;

  before(async () => {
    page = await servePage({ source });
    browser = await launchChromium();
  });
  after(() => Promise.all([browser?.close(), page?.close()]));
  beforeEach(async () => {
    backEnd = await startBackEnd({ accessTokenSeconds: 3600 });
    context = await browser.newContext();
  });
  afterEach(() => Promise.all([context.close(), backEnd.close()]));

  /** Opens a load client in a new tab, and gives its methods as remote calls. */
  async function openTab(options) {
    const tab = await page.open(context);
    const json = JSON.stringify({
      baseURL: backEnd.baseURL,
      tokenURL: backEnd.tokenURL,
      ...options,
    });
    const names = await tab.evaluate(
      `Object.keys(globalThis.client = app.loadClient(app.openStore(), ${json}))`,
    );
    const remote = (name) => (argument) =>
      tab.evaluate(`client.${name}(${JSON.stringify(argument)})`);
    return { ...Object.fromEntries(names.map((name) => [name, remote(name)])), tab };
  }

  const openThreeTabs = (options) => Promise.all([1, 2, 3].map(() => openTab(options)));

  for (const { title, run, result } of storeContract) {
    it(title, async () => {
      const tab = await page.open(context);
      const outcome = await tab.evaluate(`(${run})(app.openStore(), app.openStore())`);
      expect(outcome).to.deep.equal(result);
    });
  }

  it('takes three tabs through 20 expiries under load with one refresh each', async () => {
    const tabs = await openThreeTabs();
    await expectToSurviveExpiries(backEnd, tabs);
    await tabs[2].signOut();
    for (const tab of tabs) await until(async () => (await tab.states()).at(-1) === 'signedOut');
    expect(await tabs[0].call()).to.match(/^noAuth/);
  });

  it('fails the same test with the lock taken out', async () =>
    expectToSpendTwice(backEnd, await openThreeTabs({ hasLock: false })));

  it('keeps the sign-in after the last tab has closed, under its own key alone', async () => {
    const first = await openTab();
    await signInAll(backEnd, [first]);
    await first.tab.close();
    const next = await openTab();
    expect(await next.call()).to.equal('ok');
    expect(await next.states()).to.deep.equal(['signedIn']);
    expect(await next.tab.evaluate(`app.openStore('other').read()`)).to.equal(undefined);
  });

  it('frees the lock of a tab that is closed', async () => {
    const [holder, other] = [await openTab(), await openTab()];
    await signInAll(backEnd, [holder, other]);
    await holder.tab.evaluate('app.openStore().lock(new AbortController().signal).then(() => {})');
    backEnd.faults.expireTokens();
    const call = other.call();
    await until(() => other.tab.evaluate('navigator.locks.query().then((q) => q.pending.length)'));
    await holder.tab.close();
    expect(await call).to.equal('ok');
  });

  it('throws away tokens that arrive after a sign-out in another tab', async () => {
    const gate = await startTokenGate(forwardTo(backEnd.tokenURL));
    try {
      const [holder, other] = [await openTab({ tokenURL: gate.tokenURL }), await openTab()];
      await signInAll(backEnd, [holder, other]);
      backEnd.faults.expireTokens();
      const held = gate.holdNext();
      const call = holder.call();
      const letThrough = await held;
      await other.signOut();
      letThrough();
      expect(await call).to.match(/^noAuth/);
      expect(await other.tab.evaluate('app.openStore().read()')).to.equal(undefined);
    } finally {
      gate.close();
    }
  });

  it('reports a value that is no record, and leaves it as it is', async () => {
    const tab = await page.open(context);
    await tab.evaluate(`app.openStore().replace(undefined, { mine: 1 })`);
    expect(await (await openTab()).call()).to.match(/^storage: .*unreadable/);
    const value = await tab.evaluate(`new Promise((resolve) => {
      indexedDB.open('netkeel').onsuccess = ({ target }) => {
        const request = target.result.transaction('tokens').objectStore('tokens').get('tokens');
        request.onsuccess = () => resolve(request.result);
      };
    })`);
    expect(value).to.deep.equal({ mine: 1 });
  });

  it('says what to do on a page that has no Web Locks', async () => {
    await context.addInitScript('delete Navigator.prototype.locks');
    const tab = await openTab();
    await signInAll(backEnd, [tab]);
    backEnd.faults.expireTokens();
    expect(await tab.call()).to.match(/^storage: .*https or localhost/);
  });
});
