export { allowsReadAhead, offLimits } from './profiles/off-limits.js';
