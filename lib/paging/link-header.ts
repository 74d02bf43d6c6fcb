// The http-link-header package needs Node's Buffer, so it cannot serve a browser.
const target = /[\s,]*<([^>]*)>/y;
const parameter = /\s*;\s*([^\s;,=]*)(?:\s*=\s*(?:"((?:[^"\\]|\\[^])*)"?|([^;,]*)))?/y;

/** The target of the first link with this relation, as RFC 8288, appendix B, reads the header. */
export function findLink(header: string, relation: string): string | undefined {
  let position = 0;
  const take = (pattern: RegExp) => {
    pattern.lastIndex = position;
    const match = pattern.exec(header);
    if (match) position = pattern.lastIndex;
    return match;
  };
  for (let link; (link = take(target));) {
    const parameters = new Map<string, string>();
    for (let found; (found = take(parameter));) {
      const [, name = '', quoted, bare = ''] = found;
      const key = name.toLowerCase();
      if (!parameters.has(key)) parameters.set(key, quoted?.replace(/\\([^])/g, '$1') ?? bare);
    }
    // With an anchor, the link speaks of some other resource than this page.
    const relations = parameters.get('anchor') ? '' : (parameters.get('rel') ?? '');
    if (relations.toLowerCase().split(/\s+/).includes(relation)) return link[1];
  }
  return undefined;
}
