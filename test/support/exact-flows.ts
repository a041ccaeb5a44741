/** Exact unsteady solutions of the Euler equations, for a gas constant of 1. */

/** The change in velocity across the wave that takes a side to the pressure p: Toro (2009), section 4.2. */
function velocityChange(p, [density, , pressure], gamma) {
  if (p > pressure)
    return (p - pressure) * Math.sqrt(2 / ((gamma + 1) * density) / (p + ((gamma - 1) / (gamma + 1)) * pressure));
  const sound = Math.sqrt((gamma * pressure) / density);
  return ((2 * sound) / (gamma - 1)) * ((p / pressure) ** ((gamma - 1) / (2 * gamma)) - 1);
}

function leftOfContact(speed, [density, velocity, pressure], [p, u], gamma) {
  const sound = Math.sqrt((gamma * pressure) / density);
  const ratio = p / pressure;
  if (ratio > 1) {
    const shock = velocity - sound * Math.sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma));
    const k = (gamma - 1) / (gamma + 1);
    return speed < shock ? [density, velocity, pressure] : [(density * (ratio + k)) / (k * ratio + 1), u, p];
  }
  if (speed < velocity - sound) return [density, velocity, pressure];
  if (speed > u - sound * ratio ** ((gamma - 1) / (2 * gamma))) return [density * ratio ** (1 / gamma), u, p];
  const fan = 2 / (gamma + 1) + (((gamma - 1) / (gamma + 1)) * (velocity - speed)) / sound;
  return [density * fan ** (2 / (gamma - 1)), speed + fan * sound, pressure * fan ** ((2 * gamma) / (gamma - 1))];
}

/** States are [density, velocity, pressure]. Gives the state at x / t, for a jump at x = 0 that opens no vacuum. */
export function riemann(left, right, gamma = 1.4) {
  let [low, high] = [0, 1e3 * (left[2] + right[2] + (left[0] + right[0]) * (left[1] - right[1]) ** 2)];
  for (let k = 0; k < 200; k++) {
    const p = (low + high) / 2;
    if (velocityChange(p, left, gamma) + velocityChange(p, right, gamma) + right[1] - left[1] > 0) high = p;
    else low = p;
  }
  const u = left[1] - velocityChange(low, left, gamma);
  const mirrored = ([density, velocity, pressure]) => [density, -velocity, pressure];
  return (speed) =>
    speed < u
      ? leftOfContact(speed, left, [low, u], gamma)
      : mirrored(leftOfContact(-speed, mirrored(right), [low, -u], gamma));
}

export const sod = riemann([1, 0, 1], [0.125, 0, 0.1]);

/** The keys of `flow` that make the free stream's density, pressure and temperature 1. */
export const UNIT_GAS = { pressure: 1, temperature: 1, gasConstant: 1 };

const SWIRL = 5 / (2 * Math.PI);
const COOLING = (0.4 * SWIRL ** 2) / 2.8;

/** The isentropic vortex of strength 5, which starts at the origin in a stream of speed 1 along x. */
export const vortex = {
  flow: { ...UNIT_GAS, mach: 1 / Math.sqrt(1.4) },
  initial: (dimension = 2) => [
    {
      density: `(1 - ${COOLING} * exp(1 - x^2 - y^2))^2.5`,
      temperature: `1 - ${COOLING} * exp(1 - x^2 - y^2)`,
      velocity: [`1 - y * ${SWIRL} * exp((1 - x^2 - y^2) / 2)`, `x * ${SWIRL} * exp((1 - x^2 - y^2) / 2)`, 0].slice(
        0,
        dimension,
      ),
    },
  ],
  density: ([x, y], time) => (1 - COOLING * Math.exp(1 - (x - time) ** 2 - y ** 2)) ** 2.5,
};
