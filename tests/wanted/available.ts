/** The books that have arrived for a list's to-read rows, the latest first. */
export function available(list) {
  const books = new Map(list.wanted().map(({ book }) => [book?.id, book]));
  return [...list.listed().arrivals.keys()].map((id) => books.get(id));
}
