import { expect } from 'chai';
import { OAuth2Session } from 'netkeel';
import { NetworkTokens } from 'netkeel/inversify';
import { StubReachabilityService, StubTransport } from 'netkeel/testing';
import { useNock } from '../spec/support/use-nock.js';
import { AlbumService } from './app/albums/album-service.js';
import { createContainer } from './app/container.js';
import { PhotoNotFound } from './app/photos/photo-not-found.js';
import { PhotoService } from './app/photos/photo-service.js';
import { SessionService } from './app/session/session-service.js';

const settings = { baseURL: 'https://photos.test/v1', tokenURL: 'https://id.test/token' };
const harbour = {
  id: 7,
  albumId: 1,
  title: 'Harbour',
  takenAt: '2024-04-10T06:00:00.000Z',
  imagePath: 'images/7',
};
const tokens = (name) => ({
  access_token: name,
  refresh_token: `${name}-refresh`,
  token_type: 'Bearer',
  expires_in: 3600,
});

describe('the photo library, with StubTransport in its container', () => {
  let container, stub, reachability, photos;

  beforeEach(async () => {
    stub = new StubTransport().on('POST', 'sign-in', { body: tokens('first') });
    reachability = new StubReachabilityService();
    container = createContainer(settings);
    container.rebind(NetworkTokens.Transport).toConstantValue(stub);
    container.rebind(NetworkTokens.ReachabilityService).toConstantValue(reachability);
    await container.get(SessionService).signIn();
    photos = container.get(PhotoService);
  });
  afterEach(() => container.get(OAuth2Session).close());

  it('gives a photo whose time is a Date', async () => {
    stub.on('GET', 'photos/{id}', { body: harbour });

    expect(await photos.photo(7)).to.eql({ ...harbour, takenAt: new Date(harbour.takenAt) });
    expect(stub.requests.at(-1).pathParams).to.eql({ id: '7' });
  });

  it('fails with PhotoNotFound for a 404', async () => {
    stub.on('GET', 'photos/{id}', { status: 404 });

    const error = await photos.photo(8).catch((error) => error);
    expect(error).to.be.instanceOf(PhotoNotFound).and.include({ photoId: 8 });
  });

  it('sends an upload again with a fresh token', async () => {
    stub.on('POST', 'albums/{id}/uploads', { status: 401 }, { status: 201, body: harbour });
    stub.on('POST', 'token', { body: tokens('second') });

    await photos.upload({ albumId: 1, title: 'Harbour', image: new Blob(['pixels']) });
    expect(stub.requests.at(-1).headers.authorization).to.equal('Bearer second');
    expect(stub.requests.at(-1).text()).to.include('pixels');
  });

  it('holds the list of albums until the network is back', async () => {
    stub.on('GET', 'albums', () => ({ status: reachability.isReachable ? 200 : 400, body: [] }));
    reachability.setStatus('notReachable');

    const albums = container.get(AlbumService).albums();
    setImmediate(() => reachability.setStatus('reachable'));
    expect(await albums).to.eql([]);
  });
});

describe('the photo library, with nock', () => {
  const nock = useNock();
  const api = (token) => nock(settings.baseURL).matchHeader('authorization', `Bearer ${token}`);
  let container, photos;

  beforeEach(async () => {
    nock(settings.baseURL).post('/sign-in').reply(200, tokens('first'));
    container = createContainer(settings);
    container
      .rebind(NetworkTokens.ReachabilityService)
      .toConstantValue(new StubReachabilityService());
    await container.get(SessionService).signIn();
    photos = container.get(PhotoService);
  });
  afterEach(() => container.get(OAuth2Session).close());

  it('refreshes once for two calls that meet an expired token', async () => {
    api('first').get('/photos/7').twice().reply(401);
    nock('https://id.test')
      .post('/token', (form) => form.refresh_token === 'first-refresh')
      .reply(200, tokens('second'));
    api('second').get('/photos/7').twice().reply(200, harbour);

    const found = await Promise.all([photos.photo(7), photos.photo(7)]);
    expect(found.map(({ title }) => title)).to.eql(['Harbour', 'Harbour']);
    expect(nock.pendingMocks()).to.eql([]);
  });

  it('counts the pages from X-Total-Count', async () => {
    api('first')
      .get('/photos')
      .query((query) => query._page === '2' && query._limit === '6')
      .reply(200, [harbour], { 'X-Total-Count': '13' });

    expect(await photos.page(2, 6)).to.include({ pageCount: 3 });
  });

  it('names the field when the API sends a wrong one', async () => {
    api('first')
      .get('/photos/7')
      .reply(200, { ...harbour, takenAt: 'yesterday' });

    const error = await photos.photo(7).catch((error) => error);
    expect(error.kind).to.equal('decoding');
    expect(error.message).to.include('takenAt');
  });
});
