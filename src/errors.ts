/** Stable codes that programs can branch on. */
export type ErrorCode =
  | 'invalid-case'
  | 'invalid-file'
  | 'invalid-geometry'
  | 'invalid-mesh'
  | 'file-access'
  | 'backend-unavailable'
  | 'out-of-memory'
  | 'cancelled';

/** A failure that the user can mend. Its message names the place, the cause and the remedy. */
export class ShockmeshError extends Error {
  override readonly name = 'ShockmeshError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Builds the one form that all messages share: `place: cause. Remedy.` */
export function inputError(code: ErrorCode, place: string, cause: string, remedy: string): ShockmeshError {
  return new ShockmeshError(code, `${place}: ${cause}. ${remedy}.`);
}

/** Receives a remark about input that was accepted, but not quite as given. */
export type Notify = (notice: string) => void;

/** A point as it appears in messages. */
export function describePoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (x) => Number(x.toPrecision(5))).join(', ')})`;
}
