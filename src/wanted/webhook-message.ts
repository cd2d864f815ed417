import type { Book } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';

const BOOKS_NAMED = 5;

export function webhookMessage(books: readonly Book[], now: number, user?: string): object {
  const names = books
    .slice(0, BOOKS_NAMED)
    .map(({ title, authors }) => (authors[0] ? `${title} by ${authors[0]}` : title));
  const more = books.length > BOOKS_NAMED ? `, and ${books.length - BOOKS_NAMED} more` : '';
  return {
    event: 'wanted.available',
    id: digest(`${now} ${books.map(({ id }) => id)}${user ?? ''}`),
    time: new Date(now).toISOString(),
    ...(user && { user }),
    text: `Now available${user ? ` for ${user}` : ''}: ${names.join('; ')}${more}`,
    books: books.map(({ id, title, authors, formats, sources }) => ({
      id,
      title,
      author: authors.join(', '),
      formats,
      sources,
    })),
  };
}
