const SIZE_PARAMETER = /^(size|limit|count|rows|(per_?page|page_?size|items_?per_?page))$/i;

/** Larger pages have fewer borders; the odd sizes put them where none was before. */
const SIZE_FACTORS = [2, 1.94, 0.74];

/**
 * Other ways to ask for a listing whose pages overlapped and left entries out. A server that sorts
 * by a time that ties, as BookLore does, shuffles the tied entries across the borders of its pages.
 */
export function otherPagings(url: string, next: string): string[] {
  const parameters = [...(URL.parse(next)?.searchParams ?? [])];
  const [name, size] = parameters.find(([name]) => SIZE_PARAMETER.test(name)) ?? [];
  if (!name || !(Number(size) > 0)) return [url];
  return SIZE_FACTORS.map((factor) => {
    const other = new URL(url);
    other.searchParams.set(name, String(Math.ceil(Number(size) * factor)));
    return other.href;
  });
}
