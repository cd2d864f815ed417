/** Sees one whole download as it passes to a reader. */
export interface DownloadWatcher {
  /** In order. The chunk's memory is used again after the call, so copy what you keep. */
  update(chunk: Buffer): void;
  /** Only if all of it was sent. `fileName` is what KOReader saves it as, if it asks us for a name. */
  finish(bookId: string, fileName: string): Promise<void>;
}
