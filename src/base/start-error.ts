/** A reason not to start that the operator can mend, so it is shown without a stack trace. */
export class StartError extends Error {
  override readonly name = 'StartError';
}
