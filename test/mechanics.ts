/** A chain of n unit masses on unit rods, by their angles from the vertical. */
export function linkedPendulums(n) {
  const links = Array.from({ length: n }, (_, i) => i + 1);
  const definitions = { x0: 0, y0: 0 };
  for (const i of links) {
    definitions[`x${i}`] = `x${i - 1} + sin(a${i})`;
    definitions[`y${i}`] = `y${i - 1} - cos(a${i})`;
  }
  return {
    coordinates: links.map((i) => `a${i}`),
    velocities: links.map((i) => `w${i}`),
    definitions,
    lagrangian: links.map((i) => `(x${i}'^2 + y${i}'^2)/2 - y${i}`).join(" + "),
    initial: Object.fromEntries(links.map((i) => [`a${i}`, 0.5])),
  };
}
