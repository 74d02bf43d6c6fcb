import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Container } from 'inversify';
import { defer, firstValueFrom, throwError, timeout } from 'rxjs';
import { createContainer } from '../app/container.js';
import { startBackEnd, type BackEnd } from '../back-end/index.js';
import { Narrator } from './narrator.js';

/** One thing to show. */
export interface Step {
  readonly title: string;
  /** Says what came of it, or throws if it turned out otherwise. */
  run(stage: Stage): Promise<string>;
}

/** What the steps play on: the back end, the app, and a folder for files. */
export class Stage {
  readonly narrator = new Narrator();
  readonly backEnd: BackEnd;
  readonly container: Container;
  readonly folder: string;

  private constructor(backEnd: BackEnd, folder: string) {
    const { baseURL, tokenURL } = backEnd;
    this.backEnd = backEnd;
    this.container = createContainer({ baseURL, tokenURL, observers: [this.narrator] });
    this.folder = folder;
  }

  /** Starts the servers and wires the app to them. */
  static async open(): Promise<Stage> {
    return new Stage(await startBackEnd(), await mkdtemp(join(tmpdir(), 'netkeel-tour-')));
  }

  /** Runs a step. One that hangs fails after 15 s. */
  play(step: Step): Promise<string> {
    this.narrator.startStep();
    const hung = () => throwError(() => new Error('the step did not end'));
    return firstValueFrom(defer(() => step.run(this)).pipe(timeout({ first: 15_000, with: hung })));
  }

  /** Stops the servers and removes the files. */
  async close(): Promise<void> {
    await this.backEnd.close();
    await rm(this.folder, { recursive: true, force: true });
  }
}
