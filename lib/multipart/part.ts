import { token } from '../decoding/token.js';
import { networkError } from '../errors/network-error.js';
import { quotedAttribute } from './form-data.js';

/** What a {@link Part} can hold. For a file on disk, pass `await fs.openAsBlob(path)`. */
export type PartBody = string | ArrayBuffer | ArrayBufferView | Blob;

interface PartHeader {
  readonly name: string;
  readonly value: string;
  readonly attributes: Map<string, string>;
}

function checkName(name: string): string {
  if (token.test(name)) return name.toLowerCase();
  throw networkError('invalidRequest', `${JSON.stringify(name)} cannot name a part's header`);
}

function formatAttribute(name: string, value: string, inForm: boolean): string {
  // Forms carry UTF-8 as it is (RFC 7578, 4.2); other messages need it escaped (RFC 2231).
  if (!inForm && /[^ -~]/.test(value)) {
    const escaped = new URLSearchParams({ '': value }).toString().slice(1);
    return `; ${name}*=UTF-8''${escaped.replaceAll('+', '%20').replaceAll('*', '%2A')}`;
  }
  return quotedAttribute(name, value);
}

/** Writes the headers of a part. It is set by the class, whose headers are private. */
export let formatHeaders: (part: Part, inForm: boolean) => string;

/** One part of a `Multipart`: a body and its headers. */
export class Part {
  /** The content. */
  readonly body: PartBody;
  readonly #headers = new Map<string, PartHeader>();

  static {
    formatHeaders = (part, inForm) => {
      let text = '';
      for (const { name, value, attributes } of part.#headers.values()) {
        text += `${name}: ${!inForm && value === 'form-data' ? 'attachment' : value}`;
        for (const [key, item] of attributes) text += formatAttribute(key, item, inForm);
        text += '\r\n';
      }
      return text;
    };
  }

  constructor(
    body: PartBody,
    options: { contentType?: string | undefined; headers?: Record<string, string> } = {},
  ) {
    const isBytes = body instanceof ArrayBuffer || ArrayBuffer.isView(body);
    if (typeof body !== 'string' && !isBytes && !(body instanceof Blob)) {
      const detail = 'a part holds a string, bytes or a Blob; for a file, use fs.openAsBlob(path)';
      throw networkError('invalidRequest', detail);
    }
    this.body = body;
    const contentType = options.contentType ?? (body instanceof Blob && body.type);
    if (contentType) this.setHeader('Content-Type', contentType);
    for (const [name, value] of Object.entries(options.headers ?? {})) this.setHeader(name, value);
  }

  /** A form field. */
  static field(name: string, value: string | number | boolean): Part {
    return new Part(typeof value === 'number' || typeof value === 'boolean' ? String(value) : value)
      .setHeader('Content-Disposition', 'form-data')
      .setHeaderAttribute('Content-Disposition', 'name', name);
  }

  /**
   * A file: a form's upload, or any other message's attachment. Its name defaults to a `File`'s
   * own, else to `name`; its type to a `Blob`'s own, else to `application/octet-stream`.
   */
  static file(
    name: string,
    data: PartBody,
    options: { filename?: string | undefined; contentType?: string | undefined } = {},
  ): Part {
    const { name: ownName, type } = (data instanceof Blob ? data : {}) as Partial<File>;
    const { filename = ownName ?? name, contentType = type } = options;
    return new Part(data)
      .setHeader('Content-Disposition', 'form-data')
      .setHeaderAttribute('Content-Disposition', 'name', name)
      .setHeaderAttribute('Content-Disposition', 'filename', filename)
      .setHeader('Content-Type', contentType?.length ? contentType : 'application/octet-stream');
  }

  /** Sets a header, in place of any of that name and its attributes. */
  setHeader(name: string, value: string): this {
    if (/[\0\r\n]/.test(value)) {
      throw networkError('invalidRequest', `the part header ${name} holds a line break`);
    }
    this.#headers.set(checkName(name), { name, value, attributes: new Map() });
    return this;
  }

  /** Sets an attribute, such as `charset` or `filename`, of a header that the part has. */
  setHeaderAttribute(header: string, attribute: string, value: string): this {
    const key = checkName(attribute);
    const known = this.#headers.get(header.toLowerCase());
    if (!known) throw networkError('invalidRequest', `set the part's ${header} header first`);
    // The attribute may also stand in the text that the header was given as.
    const others = known.value.replace(/;\s*([^;=\s]+)=("(?:[^"\\]|\\.)*"|[^;]*)/g, (all, name) =>
      (name as string).toLowerCase() === key ? '' : all,
    );
    known.attributes.set(key, value);
    this.#headers.set(header.toLowerCase(), { ...known, value: others });
    return this;
  }
}
