// N gravitating bodies, with Plummer's softening. By default they turn as a regular polygon of radius 1.
import { defineModel } from "precess/codegen";

export default defineModel({
  coordinates: ["x[1..N]", "y[1..N]", "z[1..N]"],
  velocities: ["vx[1..N]", "vy[1..N]", "vz[1..N]"],
  parameters: { N: 3, G: 1, softening: 0, "m[1..N]": 1 },
  definitions: {
    "r(i, j)": "sqrt((x[i] - x[j])^2 + (y[i] - y[j])^2 + (z[i] - z[j])^2 + softening^2)",
    "angle(i)": "2*pi*(i - 1)/N",
    speed: "sqrt(G*sum(m[k + 1]/(4*sin(pi*k/N)), k = 1..N-1))",
  },
  lagrangian: "sum(m[i]*(vx[i]^2 + vy[i]^2 + vz[i]^2)/2, i = 1..N) + G*sum(m[i]*m[j]/r(i, j), i = 1..N, j = 1..i-1)",
  initial: {
    "x[i]": "cos(angle(i))",
    "y[i]": "sin(angle(i))",
    "vx[i]": "-speed*sin(angle(i))",
    "vy[i]": "speed*cos(angle(i))",
  },
});
