// The units of the models `levitron` and `levitron-vector`.

/** Their unit of time is √(R/g), for a base of radius R = 34.7 mm. */
export const SECONDS_PER_UNIT = 0.0595;
