import type { Backend } from './backend.js';
import { type Field, makeField } from './items.js';

/** For each field that varies, a second field that holds its derivative. */
export class Shadows extends Map<Field, Field> {
  constructor(private readonly backend: Backend) {
    super();
  }

  of(field: Field): Field {
    const shadow = this.get(field) ?? makeField(this.backend, field.values.length / field.width, field.width);
    this.set(field, shadow);
    return shadow;
  }
}
