/** Text to put into a document at given places. All else stays as its publisher wrote it. */
export class Insertions {
  readonly #pieces: string[] = [];
  #copied = 0;

  constructor(private readonly document: string) {}

  /** Places must come in order. */
  add(at: number, text: string): void {
    this.#pieces.push(this.document.slice(this.#copied, at), text);
    this.#copied = at;
  }

  apply(): string {
    return this.#pieces.join('') + this.document.slice(this.#copied);
  }
}

export function localName(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1).toLowerCase();
}
