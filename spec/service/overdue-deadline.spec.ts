import { expect } from 'chai';
import { ErrorHandlingService, RequestAdaptingService, retryNeeded } from 'netkeel';
import { failureOf } from '../support/expectations.js';
import { keepBusy } from '../support/keep-busy.js';
import { stubbedService } from './stubbed-service.js';

describe('A deadline that passes during synchronous work, before its timer can fire,', () => {
  const deadline = 50;
  const overrun = () => keepBusy(deadline + 10);

  it('keeps the request of a slow adapter from being sent', async () => {
    const requestAdaptingService = new RequestAdaptingService([{ adapt: overrun }]);
    const { call, stub } = stubbedService([{ body: 'ok' }], { requestAdaptingService });
    await failureOf(call({ method: 'POST', deadline }), { kind: 'timedOut' }, /deadline/);
    expect(stub.requests).to.have.length(0);
  });

  it('ends the call as timedOut, though a slow handler asks for a retry', async () => {
    const handleError = () => (overrun(), retryNeeded({ delay: 10 }));
    const errorHandlingService = new ErrorHandlingService([{ handleError }]);
    const { call, stub } = stubbedService([{ status: 503 }], { errorHandlingService });
    await failureOf(call({ deadline }), { kind: 'timedOut' }, /deadline/);
    expect(stub.requests.length).to.be.at.most(1);
  });
});
