// Loads nerdamer when it is first asked. That takes longer than all the rest of precess/analysis, most of which never
// needs it. Only CommonJS can do so without `await`, in Node and in every bundler.
export = function calculus(): unknown {
  const nerdamer: unknown = require("nerdamer");
  require("nerdamer/Calculus.js");
  return nerdamer;
};
