/** The unit of time of `levitron` and `levitron-vector` is √(R/g), for a base of radius R = 34.7 mm. */
export const SECONDS_PER_UNIT = 0.0595;

// SI values as text in a builder's units.

export const RPM_PER_RADIAN_A_SECOND = 60 / (2 * Math.PI);

/** With the given decimals, or more if that shows fewer than three digits. */
const fixed = (value: number, decimals: number): string =>
  value.toFixed(Math.min(6, Math.max(decimals, value > 0 ? 2 - Math.floor(Math.log10(value)) : 0)));

export const grams = (kilograms: number): string => fixed(1000 * kilograms, 2);
export const millimetres = (metres: number): string => fixed(1000 * metres, 1);
export const rpm = (spin: number): string => fixed(RPM_PER_RADIAN_A_SECOND * spin, 0);
