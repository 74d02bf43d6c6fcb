import nock from 'nock';

// Importing nock patches Node's HTTP client, which tests on real sockets must find untouched.
nock.restore();

/** Turns nock on for each test of the enclosing suite. */
export function useNock() {
  beforeEach(() => {
    nock.activate();
    nock.disableNetConnect();
  });
  afterEach(() => {
    nock.abortPendingRequests();
    nock.cleanAll();
    nock.enableNetConnect();
    nock.restore();
  });
  return nock;
}
