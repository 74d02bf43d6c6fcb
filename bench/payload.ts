/** A document whose JSON has about this many bytes. */
export function jsonOfSize(bytes: number): { items: object[] } {
  const item = (id: number) => ({
    id,
    title: `Item ${String(id).padStart(6, '0')}`,
    price: 12.5,
    inStock: true,
    tags: ['small', 'blue', 'sale'],
  });
  const length = Math.round(bytes / (JSON.stringify(item(bytes / 200)).length + 1));
  return { items: Array.from({ length }, (_, id) => item(id)) };
}
