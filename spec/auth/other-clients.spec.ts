import axios from 'axios';
import { expect } from 'chai';
import got from 'got';
import ky from 'ky';
import { standardChains } from 'netkeel';
import { stubbedService } from '../service/stubbed-service.js';
import { failureOf, printed } from '../support/expectations.js';
import { play, serve } from '../support/fault-server.js';

const json = { refresh_token: 'zq9-refresh' };
const clients = {
  fetch: async (url) => (await fetch(url, { method: 'POST', body: JSON.stringify(json) })).json(),
  axios: (url) => axios.post(url, json),
  ky: (url) => ky.post(url, { json }).json(),
  got: (url) => got.post(url, { json }).json(),
};

for (const [name, post] of Object.entries(clients)) {
  describe(`A refresh that the app makes with ${name}`, () => {
    // fetch does not look at the status, so all that it knows is that the page is no JSON.
    const byStatus = (kind) => (name === 'fetch' ? 'decoding' : kind);
    for (const [title, handle, kind, scheme = 'http'] of [
      ['a hang-up', play.hangUp, 'connection'],
      ['a cut-off answer', play.cutOffLength, 'connection'],
      ['a failed handshake', play.hangUp, 'connection', 'https'],
      ['a 503', play.answer(503, '<html>'), byStatus('http')],
      ['a 400', play.answer(400, '<html>'), byStatus('noAuth')],
    ]) {
      it(`gives ${kind} for ${title}, and prints no token`, async () => {
        const url = (await serve(handle)).url.replace('http', scheme);
        const accessTokenSupervisor = { accessToken: 'old', refreshAccessToken: () => post(url) };
        const { call } = stubbedService(
          [{ status: 401 }],
          standardChains({ accessTokenSupervisor }),
        );
        const error = await failureOf(call({ authorization: 'bearer' }), { kind });
        expect(printed(error)).not.to.include('zq9');
      });
    }
  });
}
