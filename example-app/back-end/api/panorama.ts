const width = 2048;
const height = 512;
const headerSize = 54;

/** A 3 MiB picture of hills at sunset, the same every time. BMP needs no encoder. */
export function drawPanorama(): Buffer {
  const file = Buffer.alloc(headerSize + width * height * 3);
  file.write('BM');
  file.writeUInt32LE(file.length, 2);
  file.writeUInt32LE(headerSize, 10); // where the pixels start
  file.writeUInt32LE(40, 14); // the size of the rest of the header
  file.writeInt32LE(width, 18);
  file.writeInt32LE(height, 22);
  file.writeUInt16LE(1, 26); // colour planes
  file.writeUInt16LE(24, 28); // bits per pixel

  // Rows run from the bottom up, and each pixel is blue, green, red.
  for (let x = 0; x < width; x += 1) {
    const ridge = 170 + 50 * Math.sin(x / 190) + 18 * Math.sin(x / 47);
    for (let y = 0; y < height; y += 1) {
      const light = y < ridge ? 0.3 : 1;
      const offset = headerSize + (y * width + x) * 3;
      file[offset] = light * (90 + y / 4);
      file[offset + 1] = light * (200 - y / 5);
      file[offset + 2] = light * (255 - y / 3);
    }
  }
  return file;
}
