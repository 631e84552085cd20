/**
 * Narrows a sign change of f between `near` and `far` down to `resolution`, and returns the end on the far side.
 * Secant steps with the Illinois rule (Dowell and Jarratt 1971); every fourth step bisects, which bounds the work.
 */
export function findRoot(f: (x: number) => number, near: number, far: number, resolution = 0): number {
  let [atNear, atFar] = [f(near), f(far)];
  if (atNear === 0) return near;
  let lastMoved = 0;
  for (let i = 1; atFar !== 0 && Math.abs(far - near) > resolution; i++) {
    const secant = near + (far - near) * (atNear / (atNear - atFar));
    const inside = secant > Math.min(near, far) && secant < Math.max(near, far);
    const x = inside && i % 4 !== 0 ? secant : near + (far - near) / 2;
    if (x === near || x === far) break;
    const value = f(x);
    const moved = Math.sign(value) === Math.sign(atNear) ? -1 : 1;
    if (moved < 0) {
      near = x;
      atNear = value;
      if (lastMoved < 0) atFar /= 2;
    } else {
      far = x;
      atFar = value;
      if (lastMoved > 0 && atNear / 2 !== 0) atNear /= 2;
    }
    lastMoved = moved;
  }
  return far;
}
