// commonjs.js puts these in place of the globals, which Jest's jsdom environment lacks. The module
// is fetched without `require`, so that a browser's bundler does not look for it.
const source = globalThis.TextDecoder ? globalThis : process.getBuiltinModule("node:util");

export const { TextDecoder, TextEncoder } = source;
