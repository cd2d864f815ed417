import { SECOND } from '../../base/clock.js';
import { FlawError } from './flaw.js';

export const MIB = 2 ** 20;
export const LARGEST_ENTRY = 256 * MIB;
export const MOST_ENTRIES = 50_000;
export const MOST_PIXELS = 100_000_000;
export const LARGEST_METADATA = 16 * MIB;
export const LONGEST_READ = 30 * SECOND;

const oversized = (reason: string): FlawError => new FlawError('oversized', reason);

export const entryTooLarge = (): FlawError => oversized('holds more than 256 MiB in one piece');
export const tooManyEntries = (): FlawError => oversized('has more than 50,000 entries');
export const tooManyPixels = (): FlawError => oversized('has an image of more than 100 megapixels');
export const tooMuchMetadata = (): FlawError => oversized('has too much metadata');
export const tooMuchMemory = (): FlawError => oversized('takes too much memory to read');
export const tooSlow = (): FlawError => oversized('takes more than 30 s to read');
