import type { Progress } from 'netkeel';
import type { PhotoService } from '../../app/photos/photo-service.js';
import { byId } from './elements.js';
import { samplePicture } from './sample-picture.js';
import { StatusLine } from './status-line.js';

const megabytes = (bytes: number) => (bytes / 1e6).toFixed(1);

/** Uploads one picture at a time, with a progress bar and a cancel button. */
export class UploadPanel {
  readonly #photos: PhotoService;
  readonly #onUploaded: () => void;
  readonly #choices = byId('upload-choices', HTMLFieldSetElement);
  readonly #cancel = byId('cancel-upload', HTMLButtonElement);
  readonly #bar = byId('upload-progress', HTMLProgressElement);
  readonly #status = new StatusLine('upload-status');
  #uploading: AbortController | undefined;

  constructor(photos: PhotoService, onUploaded: () => void) {
    this.#photos = photos;
    this.#onUploaded = onUploaded;

    const input = byId('file', HTMLInputElement);
    byId('choose-file', HTMLButtonElement).addEventListener('click', () => input.click());
    input.addEventListener('change', () => {
      const file = input.files?.[0];
      // Otherwise the same file could not be chosen twice in a row.
      input.value = '';
      if (file) void this.#upload(file);
    });
    byId('sample', HTMLButtonElement).addEventListener('click', () => {
      void this.#upload(samplePicture());
    });
    this.#cancel.addEventListener('click', () => this.cancel());
  }

  /** Stops the upload, if one is running. */
  cancel(): void {
    this.#uploading?.abort();
  }

  async #upload(image: File): Promise<void> {
    const { signal } = (this.#uploading = new AbortController());
    this.#setBusy(true);
    this.#bar.value = 0;
    this.#status.say('Starting…');
    try {
      const photo = await this.#photos.upload(
        { albumId: 1, title: image.name.replace(/(?<=.)\.\w+$/, ''), image },
        { signal, onUploadProgress: (progress) => this.#showProgress(progress) },
      );
      this.#status.say(`Added “${photo.title}”`);
      this.#onUploaded();
    } catch (error) {
      this.#bar.value = 0;
      if (signal.aborted) this.#status.say('Upload cancelled');
      else this.#status.fail(error);
    } finally {
      this.#setBusy(false);
    }
  }

  #showProgress({ loaded, total }: Progress): void {
    if (!total) return;
    this.#bar.value = loaded / total;
    this.#status.say(
      loaded < total ? `${megabytes(loaded)} of ${megabytes(total)} MB` : 'Waiting for the server…',
    );
  }

  #setBusy(isBusy: boolean): void {
    this.#choices.disabled = isBusy;
    this.#cancel.disabled = !isBusy;
  }
}
