import { expect } from 'chai';
import fc from 'fast-check';
import { findLink } from '../../lib/paging/link-header.js';

const seeded = { seed: 8288, numRuns: 500 };

describe('The Link parser', () => {
  for (const [header, next] of [
    ['<a>; rel="prev", <b>; rel="next", <c>; rel="next"', 'b'],
    ['<a>;rel=next', 'a'],
    ['<a> ; REL = "Next" ', 'a'],
    ['<a>; rel="last next"', 'a'],
    ['<a?x=1,2;3>; rel=next', 'a?x=1,2;3'],
    ['<a>; title="\\", <b>; rel=next", <c>; rel=next', 'c'],
    [',, <a>; crossorigin; rel=next ,', 'a'],
    ['<a>; rel=prev; rel=next'],
    ['<a>; rel="next-archive"'],
    ['<a>; rev=next'],
    ['<a>; rel=next; anchor="#other"'],
    ['<a; rel=next'],
    [''],
  ]) {
    it(`finds ${next ?? 'nothing'} in "${header}"`, () => {
      expect(findLink(header, 'next')).to.equal(next);
    });
  }

  it('reads back any list of links', () => {
    const link = fc.record({
      target: fc.string().filter((text) => !text.includes('>')),
      title: fc.oneof(fc.string(), fc.constant('", <decoy>; rel="next')),
      rel: fc.subarray(['prev', 'next', 'last']),
      gap: fc.constantFrom('', ' ', '\t '),
    });
    const write = ({ target, title, rel, gap }) =>
      [`<${target}>`, `title="${title.replace(/["\\]/g, '\\$&')}"`, `rel="${rel.join(' ')}"`].join(
        `${gap};${gap}`,
      );
    const roundTrip = fc.property(fc.array(link), (links) => {
      const expected = links.find(({ rel }) => rel.includes('next'))?.target;
      expect(findLink(links.map(write).join(', '), 'next')).to.equal(expected);
    });
    fc.assert(roundTrip, seeded);
  });

  it('finds in any text either nothing, or a target that stands there', () => {
    const unit = fc.constantFrom('<', '>', '<a>', ';', ',', '"', '\\', ' ', ';rel=next');
    const inventsNothing = fc.property(fc.string({ unit }), (header) => {
      const target = findLink(header, 'next');
      return target === undefined || header.includes(`<${target}>`);
    });
    fc.assert(inventsNothing, seeded);
  });
});
