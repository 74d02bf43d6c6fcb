// Times each of netkeel's own parsers on an input, and on one ten times its size. A linear parser
// takes about 10 times as long, and a quadratic one about 100 times.
import { charsetOf, mediaTypeOf } from '../lib/decoding/content-type.js';
import { LineSplitter } from '../lib/decoding/lines.js';
import { parseRetryAfter } from '../lib/decoding/retry-after.js';
import { nameEndpoint } from '../lib/endpoint/name-endpoint.js';
import { Redactor } from '../lib/errors/redactor.js';
import { buildURL, isNetworkError } from '../lib/index.js';
import { findLink } from '../lib/paging/link-header.js';

/** The smaller input, in characters. */
const size = 5000;

/**
 * Leaves room for one step in the cost per character: that of a quoted string triples between these
 * two sizes, and is level again from 200,000 characters on.
 */
const maxRatio = 50;

const rounds = 5;
const roundMs = 10;

/** A start, a piece that is repeated up to the size, and an end. */
type Shape = readonly [start: string, repeated: string, end?: string];

interface Parser {
  readonly parse: (input: string) => unknown;
  readonly ordinary: Shape;
  readonly malformed: Readonly<Record<string, Shape>>;
}

function fillTemplate(path: string): unknown {
  const endpoint = { path, pathParams: { id: 'é 7' } };
  try {
    return buildURL(endpoint, { baseURL: 'https://api.example.com/v1' });
  } catch (error) {
    if (!isNetworkError(error)) throw error;
    return nameEndpoint(error, endpoint);
  }
}

function splitLines(text: string): number {
  const bytes = new TextEncoder().encode(text);
  const splitter = new LineSplitter();
  let count = 0;
  for (let start = 0; start < bytes.length; start += 16) {
    count += [...splitter.push(bytes.subarray(start, start + 16))].length;
  }
  return count;
}

const redactor = new Redactor();

const parsers: Readonly<Record<string, Parser>> = {
  'URL template': {
    parse: fillTemplate,
    ordinary: ['', 'albums/{id}/'],
    malformed: {
      'open braces': ['', '{'],
      'endless name': ['{', 'a'],
      'dot segments': ['', '../'],
    },
  },
  'content type': {
    parse: (type) => [mediaTypeOf(type), charsetOf(type)],
    ordinary: ['text/plain', '; a="b"', '; charset=utf-8'],
    malformed: {
      semicolons: ['', ';'],
      spaces: ['a/b;', ' ', 'x'],
      'open quote': ['a/b;charset="', '\\"'],
    },
  },
  'Retry-After': {
    parse: parseRetryAfter,
    ordinary: ['', '0', '120'],
    malformed: { 'digits, then junk': ['', '1', 'x'], 'endless date': ['Tue, ', '01 '] },
  },
  Link: {
    parse: (header) => findLink(header, 'next'),
    ordinary: ['', '</a?page=1>; rel="prev", ', '</a?page=3>; rel="next"'],
    malformed: {
      'open brackets': ['', '<'],
      spaces: ['<a>; rel', ' ', 'x'],
      semicolons: ['<a>', '; '],
      'open quote': ['<a>; rel="', '\\"'],
    },
  },
  'line splitting': {
    parse: splitLines,
    ordinary: ['', '{"id":7,"name":"Café"}\r\n'],
    malformed: { 'one long line': ['', 'a', '\n'], 'only line ends': ['', '\r'] },
  },
  'text redaction': {
    parse: (text) => redactor.text(text, ['aaaaaaaaaaaaaaaaaaab']),
    ordinary: ['', '{"user":"a","password":"b"},'],
    malformed: {
      'names with no value': ['', 'token'],
      'open quotes': ['', 'token":"\\'],
      'near misses of a secret': ['', 'a'],
      'schemes with no host': ['', 'a://'],
    },
  },
  'URL redaction': {
    parse: (query) => redactor.url(new URL(`https://api.example.com/?${query}`)),
    ordinary: ['', 'page=1&token=abc&'],
    malformed: {
      'broken escapes': ['a=', '%'],
      'empty pairs': ['', '&'],
      'endless name': ['', 'key'],
    },
  },
};

/** The ms of CPU time that one run takes, in the round that was least disturbed. */
function measure({ parse }: Parser, [start, repeated, end = '']: Shape, length: number): number {
  const input = start + repeated.repeat(Math.ceil(length / repeated.length)) + end;
  let best = Infinity;
  for (let round = 0; round < rounds; round++) {
    const before = process.cpuUsage();
    const until = performance.now() + roundMs;
    let runs = 0;
    do {
      parse(input);
      runs++;
    } while (performance.now() < until);
    const { user, system } = process.cpuUsage(before);
    best = Math.min(best, (user + system) / 1000 / runs);
  }
  return best;
}

function printRow(parser: string, input: string, ...figures: string[]): void {
  console.log(
    parser.padEnd(16) + input.padEnd(25) + figures.map((text) => text.padStart(14)).join(''),
  );
}

printRow('parser', 'input', `µs at ${size}`, `µs at ${size * 10}`, 'ratio');
for (const [name, parser] of Object.entries(parsers)) {
  for (const [input, shape] of Object.entries({ ordinary: parser.ordinary, ...parser.malformed })) {
    // The first measurement only warms up the compiler.
    measure(parser, shape, size);
    const small = measure(parser, shape, size);
    const large = measure(parser, shape, size * 10);
    const ratio = large / small;
    printRow(
      name,
      input,
      ...[small * 1000, large * 1000, ratio].map((figure) => figure.toFixed(1)),
    );
    if (ratio > maxRatio) {
      console.error(`${name} is far from linear on ${input}: the ratio is over ${maxRatio}`);
      process.exitCode = 1;
    }
  }
}
