/** An SVG of hills under a sun, which stands in for a photograph. `seed` shapes the hills. */
export function drawLandscape({
  hue,
  hour,
  seed,
}: Record<'hue' | 'hour' | 'seed', number>): string {
  const hoursFromNoon = Math.abs(hour - 12);
  const hills = [0, 1, 2].map((layer) => {
    const ridge = Array.from({ length: 9 }, (_, step) => {
      const height = 165 + layer * 40 + 22 * Math.sin(seed * 1.7 + step * (1.1 + layer * 0.6));
      return `${step * 50},${Math.round(height)}`;
    });
    const color = `hsl(${hue},35%,${52 - layer * 14}%)`;
    return `<polygon points="0,300 ${ridge.join(' ')} 400,300" fill="${color}"/>`;
  });

  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 400 300" width="400" height="300">',
    `<rect width="400" height="300" fill="hsl(${hue},60%,${88 - hoursFromNoon * 2}%)"/>`,
    `<circle cx="${hour * 16}" cy="${55 + hoursFromNoon * 11}" r="26" fill="#fff6d8"/>`,
    ...hills,
    '</svg>',
  ].join('');
}
