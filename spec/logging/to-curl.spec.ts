import { expect } from 'chai';
import { buildRequest, endpoint, toCurl } from 'netkeel';

function curlOf(fields, options?) {
  let line;
  const requestProcessor = (request) => void (line = toCurl(request, options));
  buildRequest(endpoint({ path: 'a', ...fields }), {
    baseURL: 'https://api.test',
    requestProcessor,
  });
  return line;
}
const dataOf = (body) =>
  curlOf({ method: 'POST', body }, { body: true }).replace(/.*? --data/, '--data');

describe('toCurl', () => {
  it('writes the method, URL and headers, with their secrets masked', () => {
    const headers = { Authorization: 'Bearer s3cr3t', 'X-Note': "it's $HOME", 'X-Empty': '' };
    expect(curlOf({ method: 'DELETE', query: { key: 's3cr3t', page: 2 }, headers })).to.equal(
      "curl --globoff --request 'DELETE' 'https://api.test/a?key=***&page=2' " +
        "--header 'authorization: ***' --header 'x-note: it'\\''s $HOME' --header 'x-empty;'",
    );
  });

  it('asks for a HEAD in the way that does not wait for a body', () => {
    expect(curlOf({ method: 'HEAD' })).to.equal("curl --globoff --head 'https://api.test/a'");
  });

  it('shows no body unless it is asked to', () => {
    expect(curlOf({ method: 'POST', body: 'private' })).not.to.match(/private|--data/);
  });

  for (const [title, body, expected] of [
    ['text as text', "@a 'b' `c`\n$d 😀", "--data-raw '@a '\\''b'\\'' `c`\n$d 😀'"],
    ['an empty text', '', "--data-raw ''"],
    ['bytes as a file', Uint8Array.of(0, 255), '--data-binary @body.bin'],
    ['terminal escapes as a file', '\x1b[2J', '--data-binary @body.bin'],
    ['a Blob as a file', new Blob(['a']), '--data-binary @body.bin'],
  ]) {
    it(`shows ${title}`, () => expect(dataOf(body)).to.equal(expected));
  }

  for (const [title, body] of Object.entries({
    JSON: { user: 'shown', password: 'a "9173' },
    'JSON, as a number': { user: 'shown', passwordCode: 9173 },
    'JSON, in a list': { user: 'shown', tokens: ['9173', '9173'] },
    'a form': new URLSearchParams({ client_secret: 'a 9173', user: 'shown' }),
    'a nested form': new URLSearchParams({ 'user[password]': '9173', user: 'shown' }),
  })) {
    it(`masks a secret in ${title}`, () => {
      expect(dataOf(body)).to.include('shown').and.not.include('9173');
    });
  }
});
