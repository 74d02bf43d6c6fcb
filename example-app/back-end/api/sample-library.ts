import { drawLandscape } from './landscape.js';

/** A record under `albums`. */
export interface Album {
  readonly id: number;
  readonly title: string;
}

/** A record under `photos`. */
export interface Photo {
  readonly id: number;
  readonly albumId: number;
  readonly title: string;
  /** ISO 8601. */
  readonly takenAt: string;
  readonly favorite: boolean;
  /** Where its image is, relative to the base URL. */
  readonly imagePath: string;
}

/** A picture's bytes. */
export interface Image {
  readonly contentType: string;
  readonly bytes: Buffer;
}

/** All that the API holds. */
export interface Library {
  readonly albums: Album[];
  readonly photos: Photo[];
  readonly images: Map<string, Image>;
}

const trips = [
  { title: 'Coast walk', hue: 195, month: 3, places: ['Harbour', 'Cliffs', 'Dunes', 'Bay'] },
  { title: 'High Alps', hue: 230, month: 6, places: ['Glacier', 'Ridge', 'Tarn', 'Summit'] },
  { title: 'Desert road', hue: 15, month: 8, places: ['Canyon', 'Mesa', 'Salt flat', 'Oasis'] },
  { title: 'Forest trails', hue: 110, month: 9, places: ['Pines', 'Valley', 'Lake', 'Clearing'] },
];

const lights = [
  { name: 'at dawn', hour: 6 },
  { name: 'at noon', hour: 12 },
  { name: 'at dusk', hour: 19 },
];

/** A fresh library of 4 albums with 12 photos each, the same every time. */
export function sampleLibrary(): Library {
  const library: Library = { albums: [], photos: [], images: new Map() };

  for (const { title, hue, month, places } of trips) {
    const albumId = library.albums.length + 1;
    library.albums.push({ id: albumId, title });

    for (const [day, place] of places.entries()) {
      for (const { name, hour } of lights) {
        const id = library.photos.length + 1;
        library.images.set(String(id), {
          contentType: 'image/svg+xml',
          bytes: Buffer.from(drawLandscape({ hue: hue + day * 10, hour, seed: id })),
        });
        library.photos.push({
          id,
          albumId,
          title: `${place} ${name}`,
          takenAt: new Date(Date.UTC(2024, month, 10 + day, hour)).toISOString(),
          favorite: id % 5 === 0,
          imagePath: `images/${id}`,
        });
      }
    }
  }
  return library;
}
