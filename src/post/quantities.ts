import type { Field } from '../mesh/mesh.js';

/** The free stream in SI units, by which the solver's values are scaled. */
export interface Units {
  readonly gamma: number;
  readonly mach: number;
  readonly density: number;
  readonly sound: number;
  readonly pressure: number;
  readonly temperature: number;
}

export type QuantityName = 'density' | 'velocity' | 'pressure' | 'temperature' | 'mach' | 'cp';

/** What users see of a list of states, in SI units. */
export function quantitiesOf(
  states: Float64Array,
  width: number,
  dimension: number,
  location: Field['location'],
  units: Units,
): Record<QuantityName, Field> {
  const count = states.length / width;
  const field = (name: string, components: number, valueAt: (at: number, component: number) => number): Field => {
    const values = new Float64Array(count * components);
    for (let row = 0; row < count; row++) {
      for (let k = 0; k < components; k++) values[row * components + k] = valueAt(row * width, k);
    }
    return { name, location, components, values };
  };
  const pressureRatio = (at: number): number => units.gamma * states[at + dimension + 1];
  const temperatureRatio = (at: number): number => pressureRatio(at) / states[at];
  const speedSquared = (at: number): number =>
    states[at + 1] ** 2 + states[at + 2] ** 2 + (dimension === 3 ? states[at + 3] ** 2 : 0);
  return {
    density: field('density', 1, (at) => units.density * states[at]),
    velocity: field('velocity', dimension, (at, d) => units.sound * states[at + 1 + d]),
    pressure: field('pressure', 1, (at) => units.pressure * pressureRatio(at)),
    temperature: field('temperature', 1, (at) => units.temperature * temperatureRatio(at)),
    mach: field('mach', 1, (at) => Math.sqrt(speedSquared(at) / temperatureRatio(at))),
    cp: field('cp', 1, (at) => (2 * (pressureRatio(at) - 1)) / (units.gamma * units.mach ** 2)),
  };
}
