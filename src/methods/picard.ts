// The fixed-point algorithm of Geiser and Lüskow: ẋᵢ(t) = f(xᵢ₋₁(t)). Each iterate is a function of time over the step,
// kept at the Gauss nodes, so the iterates tend to the step of `gauss`.
import { gauss, gaussOrders } from "./gauss.js";
import { iteratedOrder, iterationOptions, withFourIterations } from "./iterated.js";
import { type Method, orderAmong } from "./method.js";

export const picard: Method = {
  about: "Picard iteration, which gains one order each time",
  options: ["step", "order", ...iterationOptions],
  complete: (options) => withFourIterations({ ...options, order: orderAmong(gaussOrders, options) }),
  facts: (options) => ({
    order: Math.min(options.order!, iteratedOrder(options)),
    symplectic: false,
    symmetric: false,
  }),
  step: gauss.step,
};
