/** Ids in groups, some of which must never become one. */
export class JoinedIds {
  readonly #groups = new Map<string, { ids: string[]; apartFrom: string[] }>();

  /** All ids that are joined with this one, itself too. */
  groupOf(id: string): readonly string[] {
    return this.#groups.get(id)?.ids ?? [id];
  }

  /** Joins each with the first, unless the two are kept apart. */
  join([first = '', ...others]: readonly string[]): void {
    for (const id of others) {
      const [one, other] = [this.#group(first), this.#group(id)];
      if (one === other || one.apartFrom.some((apart) => this.#group(apart) === other)) continue;
      const [large, small] = one.ids.length < other.ids.length ? [other, one] : [one, other];
      large.ids.push(...small.ids);
      large.apartFrom.push(...small.apartFrom);
      for (const moved of small.ids) this.#groups.set(moved, large);
    }
  }

  /** It parts nothing that is joined already. */
  keepApart(some: readonly string[], others: readonly string[]): void {
    for (const id of some) this.#group(id).apartFrom.push(...others);
    for (const id of others) this.#group(id).apartFrom.push(...some);
  }

  #group(id: string): { ids: string[]; apartFrom: string[] } {
    const group = this.#groups.get(id) ?? { ids: [id], apartFrom: [] };
    this.#groups.set(id, group);
    return group;
  }
}
