/** Bad input, as opposed to a bug: its message is shown as it is, without a stack trace. */
export class InputError extends Error {
  override name = 'InputError';
}
