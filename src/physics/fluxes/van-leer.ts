import { dot, plus, scaled } from '../algebra.js';
import { eulerFlux, soundSpeedOf, velocityOf } from '../gas.js';
import type { Conserved, Face, Fixed, Gas, State, Vector, WaveFloors } from '../types.js';

/** The part of a state's flux that travels along (`sign` 1) or against (-1) the normal. Anderson (1994), Eqs. 11-15. */
function splitFlux(state: State, sign: number, normal: Vector, gas: Gas): Conserved {
  const { gamma } = gas;
  const velocity = velocityOf(state);
  const speed = dot(velocity, normal);
  const sound = soundSpeedOf(state, gas);
  const mach = speed / sound;
  const mass = 0.25 * sign * state[0] * sound * (mach + sign) ** 2;
  const enthalpy =
    ((1 - gamma) * speed ** 2 + 2 * sign * (gamma - 1) * speed * sound + 2 * sound ** 2) / (gamma ** 2 - 1) +
    0.5 * dot(velocity, velocity);
  const subsonic = [1, ...velocity.map((u, d) => u + (normal[d] * (2 * sign * sound - speed)) / gamma), enthalpy];
  const supersonic = scaled(sign * mach > 0 ? 1 : 0, eulerFlux(state, normal, gas));
  return Math.abs(mach) < 1 ? scaled(mass, subsonic) : supersonic;
}

/**
 * Van Leer's flux-vector splitting.
 * @kernel flux van-leer
 */
export function vanLeerFlux(
  left: State,
  right: State,
  { normal, area }: Fixed<Face>,
  gas: Fixed<Gas>,
  _floors: Fixed<WaveFloors>,
): Conserved {
  return scaled(area, plus(splitFlux(left, 1, normal, gas), splitFlux(right, -1, normal, gas)));
}
