import type { User } from '../config/config.js';

/** Whose library a request sees. */
export type Viewer = Pick<User, 'name' | 'sources' | 'hide'>;

/** No user has an empty name, so what is stored for the owner outlives a change of their login. */
export const OWNER: Viewer = { name: '' };
