/** The app's own error for a photo that does not exist. */
export class PhotoNotFound extends Error {
  override readonly name = 'PhotoNotFound';
  readonly photoId: number;

  constructor(photoId: number, options?: ErrorOptions) {
    super(`There is no photo ${photoId}`, options);
    this.photoId = photoId;
  }
}
