import { randomUUID } from 'node:crypto';
import { mkdir, open, realpath, rename, rm, stat, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../../errors/causes.js';
import { networkError } from '../../errors/network-error.js';

async function onDisk<Value>(destination: string, work: () => Promise<Value>): Promise<Value> {
  try {
    return await work();
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    const detail = `${destination} cannot be written: ${messageOf(cause)}`;
    throw networkError('storage', detail, { code, cause });
  }
}

/** A file that grows under another name beside its destination, and takes its place when whole. */
export class PartialFile {
  /** How many bytes it holds. */
  length = 0;
  readonly #destination: string;
  readonly #path: string;
  readonly #handle: FileHandle;

  private constructor(destination: string, path: string, handle: FileHandle) {
    this.#destination = destination;
    this.#path = path;
    this.#handle = handle;
  }

  static create(destination: string): Promise<PartialFile> {
    return onDisk(destination, async () => {
      await mkdir(dirname(destination), { recursive: true });
      // A link to the old file stays a link, and a private file stays private.
      const target = await realpath(destination).catch(() => destination);
      const old = await stat(target).catch(() => undefined);
      if (old && !old.isFile()) throw new Error('it is a folder or a device, not a file');
      const path = join(dirname(target), `.${randomUUID()}.part`);
      return new PartialFile(target, path, await open(path, 'wx', old?.mode));
    });
  }

  append(chunk: Uint8Array): Promise<void> {
    return onDisk(this.#destination, async () => {
      for (let rest = chunk; rest.length > 0;) {
        const { bytesWritten } = await this.#handle.write(rest, 0, rest.length, this.length);
        this.length += bytesWritten;
        rest = rest.subarray(bytesWritten);
      }
    });
  }

  clear(): Promise<void> {
    this.length = 0;
    return onDisk(this.#destination, () => this.#handle.truncate());
  }

  /** Makes sure that the bytes are on the disk, which may only now turn out to be full. */
  flush(): Promise<void> {
    return onDisk(this.#destination, async () => {
      await this.#handle.sync();
      await this.#handle.close();
    });
  }

  putInPlace(): Promise<void> {
    return onDisk(this.#destination, () => rename(this.#path, this.#destination));
  }

  /** Never rejects, so that it cannot hide the error that made it necessary. */
  async discard(): Promise<void> {
    await this.#handle.close().catch(() => undefined);
    await rm(this.#path, { force: true }).catch(() => undefined);
  }
}
