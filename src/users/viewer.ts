import { digest } from '../base/hash.js';
import type { User } from '../config/config.js';

/** Whose library a request sees. What is theirs is stored under the id, which outlives a rename. */
export type Viewer = Pick<User, 'id' | 'name' | 'sources' | 'hide'>;

/** No user has an empty id. Where there is no login, everyone shares the owner's library. */
export const OWNER: Viewer = { id: '', name: '' };

/** Someone who hasn't logged in sees nothing. No user's name has a colon. */
export const GUEST: Viewer = { id: ':guest', name: '', sources: [] };

export function isOwner({ id }: Pick<Viewer, 'id'>): boolean {
  return id === OWNER.id;
}

/** Stands for them in store keys: short, whatever their id, and without a separator in it. */
export function keyOf(viewer: Pick<Viewer, 'id'>): string {
  return isOwner(viewer) ? 'owner' : digest(viewer.id.normalize());
}
