import { drawLandscape } from '../../back-end/api/landscape.js';

/** A picture to upload. Blanks pad it to 16 MB, so that its upload lasts long enough to watch. */
export function samplePicture(): File {
  const drawing = drawLandscape({ hue: Math.random() * 360, hour: 18, seed: Math.random() * 100 });
  return new File([drawing.padEnd(16e6)], 'Sunset.svg', { type: 'image/svg+xml' });
}
