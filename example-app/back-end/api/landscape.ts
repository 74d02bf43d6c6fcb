/** The colours at the top of the sky and at the horizon. */
function skyAt(hour: number): [string, string] {
  if (hour < 9) return ['#8fa6e0', '#ffd9c2'];
  return hour < 17 ? ['#4a9fe3', '#d9f0fb'] : ['#43397f', '#ff9d66'];
}

/** An SVG of hills under a sun, which stands in for a photograph. `seed` shapes the hills. */
export function drawLandscape({
  hue,
  hour,
  seed,
}: Record<'hue' | 'hour' | 'seed', number>): string {
  const hoursFromNoon = Math.abs(hour - 12);
  const [zenith, horizon] = skyAt(hour);
  const hills = [0, 1, 2, 3].map((layer) => {
    const ridge = Array.from({ length: 101 }, (_, step) => {
      const phase = seed * 1.7 + layer * 2.3 + step / (9 + layer * 3);
      const height = 172 + layer * 33 + 17 * Math.sin(phase) + 6 * Math.sin(phase * 2.7 + seed);
      return `${step * 4},${height.toFixed(1)}`;
    });
    const color = `hsl(${hue},34%,${62 - layer * 12 - hoursFromNoon * 1.6}%)`;
    return `<polygon points="0,300 ${ridge.join(' ')} 400,300" fill="${color}"/>`;
  });
  const sun = `cx="${hour * 16}" cy="${60 + hoursFromNoon * 12}" fill="#fff6d8"`;

  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300" width="400" height="300">',
    `<linearGradient id="sky" x2="0" y2="0.6"><stop stop-color="${zenith}"/>`,
    `<stop offset="1" stop-color="${horizon}"/></linearGradient>`,
    '<rect width="400" height="300" fill="url(#sky)"/>',
    `<circle ${sun} r="38" opacity="0.25"/><circle ${sun} r="22"/>`,
    ...hills,
    '</svg>',
  ].join('');
}
