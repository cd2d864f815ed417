export type ParseErrorKind = 'malformed' | 'web-page' | 'login-document' | 'limit';

/** The message continues a source's name, and quotes nothing: documents and URLs hold secrets. */
export class ParseError extends Error {
  override readonly name = 'ParseError';

  /** @param advertised The catalog that a web page's head links to. */
  constructor(
    readonly kind: ParseErrorKind,
    message: string,
    readonly advertised?: string,
  ) {
    super(message);
  }
}

export const DEEPEST = 100;

export const tooDeep = (): ParseError =>
  new ParseError('limit', `the document is nested more than ${DEEPEST} levels deep`);

export const tooComplex = (): ParseError =>
  new ParseError('limit', 'the document has too many parts to fit in memory');

export const cutShort = (): ParseError => new ParseError('malformed', 'the document is cut short');

export const notACatalog = (): ParseError =>
  new ParseError('malformed', 'the answer is not an OPDS catalog');
