import { digest } from '../base/hash.js';
import type { User } from '../config/config.js';

/** Whose library a request sees. */
export type Viewer = Pick<User, 'name' | 'sources' | 'hide'>;

/** No user has an empty name, so what is stored for the owner outlives a change of their login. */
export const OWNER: Viewer = { name: '' };

/** Stands for them in store keys: short, whatever their name, and without a separator in it. */
export function keyOf({ name }: Pick<Viewer, 'name'>): string {
  return name === OWNER.name ? 'owner' : digest(name.normalize());
}
