import {
  createFileServices,
  type FileServiceOptions,
  type FileServices,
} from '../../proxy/file-services.js';
import { LibraryKeepPolicy, type PolicyParts } from './keep-policy.js';
import { Keeping, type KeepingParts } from './keeping.js';

type Parts = PolicyParts &
  Omit<FileServiceOptions, 'policy' | 'crawledAt'> &
  Omit<KeepingParts, 'files' | 'policy'>;

/** Wires downloads and covers to the disk, and the disk to the library. */
export function startKeeping(parts: Parts): { files: FileServices; keeping: Keeping } {
  const policy = new LibraryKeepPolicy(parts);
  const crawledAt = (slug: string): number | undefined => parts.statusOf(slug)?.lastSuccess;
  const files = createFileServices({ ...parts, policy, crawledAt });
  return { files, keeping: new Keeping({ ...parts, files, policy }) };
}
