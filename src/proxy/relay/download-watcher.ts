export interface FinishedDownload {
  /** None for a file that was never crawled. */
  readonly bookId?: string;
  readonly slug: string;
  readonly url: string;
  /** What KOReader saves it as, if it asks us for a name. */
  readonly fileName: string;
}

/** Sees one whole download as it passes to a reader. */
export interface DownloadWatcher {
  /** In order. The chunk's memory is used again after the call, so copy what you keep. */
  update(chunk: Buffer): void;
  /** Only if all of it was sent. */
  finish(download: FinishedDownload): Promise<void>;
}
