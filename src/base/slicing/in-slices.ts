import { TimeSlice } from './time-slice.js';

/** Reading the time costs more than most steps do. */
const STEPS_PER_CHECK = 64;

/** Calls `step` with 0 up to `count`, letting requests in between. */
export async function inSlices(count: number, step: (at: number) => void): Promise<void> {
  const slice = new TimeSlice();
  for (let at = 0; at < count; at++) {
    step(at);
    if (at % STEPS_PER_CHECK === 0 && slice.spent) await slice.pause();
  }
  // Loops follow one another, and each starts a slice of its own.
  if (count > STEPS_PER_CHECK) await slice.pause();
}
