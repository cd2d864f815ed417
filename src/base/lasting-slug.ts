/** A source, or something of it such as a snapshot or a page. */
export interface OfSource {
  readonly slug: string;
  /** Only if it differs, as it does after a rename. */
  readonly lastingSlug?: string;
}

/** What store keys, seals and ids are made from, so that a new name changes none of them. */
export function lastingSlugOf({ slug, lastingSlug }: OfSource): string {
  return lastingSlug ?? slug;
}

export function slugsOf({ slug, lastingSlug }: OfSource): OfSource {
  return lastingSlug === undefined ? { slug } : { slug, lastingSlug };
}
