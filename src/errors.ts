/** Stable codes that programs can branch on. */
export type ErrorCode =
  | 'invalid-case'
  | 'invalid-option'
  | 'invalid-file'
  | 'invalid-geometry'
  | 'invalid-mesh'
  | 'file-access'
  | 'backend-unavailable'
  | 'queue-unavailable'
  | 'out-of-memory'
  | 'mpi'
  | 'cancelled';

/** A failure that the user can mend. Its message names the place, the cause and the remedy. */
export class ShockmeshError extends Error {
  override readonly name = 'ShockmeshError';
  readonly code: ErrorCode;
  /** Where the fault is: a file, or the path of a key in the case. */
  readonly place?: string;

  constructor(code: ErrorCode, message: string, place?: string) {
    super(message);
    this.code = code;
    this.place = place;
  }
}

/** Builds the one form that all messages share: `place: cause. Remedy.` */
export function inputError(code: ErrorCode, place: string, cause: string, remedy: string): ShockmeshError {
  return new ShockmeshError(code, `${place}: ${cause}. ${remedy}.`, place);
}

/** Receives a remark about input that was accepted, but not quite as given. */
export type Notify = (notice: string) => void;

/** A point as it appears in messages. */
export function describePoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, (x) => Number(x.toPrecision(5))).join(', ')})`;
}
