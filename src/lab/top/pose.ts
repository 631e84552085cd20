/** The top as it is drawn, in radii of the base: its disc, and how far its stem and its tip reach from the centre. */
export const shape = { radius: 0.36, stem: 0.55, tip: 0.24 } as const;
/** Its profile as [radius, height], from the tip up. */
export const outline = [
  [0, -shape.tip],
  [0.07, -0.05],
  [shape.radius, -0.05],
  [shape.radius, 0.05],
  [0.035, 0.05],
  [0.02, shape.stem - 0.02],
  [0, shape.stem],
] as const;
/** A ring magnet around a plate, with their upper face at z = 0. */
export const base = { inner: 0.82, outer: 1.18, depth: 0.14 } as const;

export type Vector = readonly [x: number, y: number, z: number];

export interface Pose {
  readonly t: number;
  readonly centre: Vector;
  readonly axis: Vector;
  readonly spin: number;
  readonly energy: number;
}

/** The point at a distance along the top's axis, which a poor method does not keep at unit length. */
export function alongAxis({ centre: [x, y, z], axis }: Pose, distance: number): Vector {
  const scale = distance / Math.hypot(...axis);
  return [x + scale * axis[0], y + scale * axis[1], z + scale * axis[2]];
}

/** The pose at a time between two samples. */
export function between(before: Pose, after: Pose, t: number): Pose {
  const share = (t - before.t) / (after.t - before.t);
  const mix = (a: Vector, b: Vector): Vector => a.map((value, i) => value + share * (b[i] - value)) as never;
  return { ...before, t, centre: mix(before.centre, after.centre), axis: mix(before.axis, after.axis) };
}

/** What a picture of the top shows. */
export interface Frame {
  readonly pose: Pose;
  /** The angle through which the top has spun. */
  readonly turned: number;
  /** The latest samples, oldest first. */
  readonly trail: readonly Pose[];
  /** The height in the middle of the picture, and the range of heights that it spans. */
  readonly camera: { readonly height: number; readonly span: number };
}

export type Picture = (frame: Frame) => void;
