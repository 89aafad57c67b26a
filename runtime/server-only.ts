// `confold/server-only`, which an output with `serverOnly` imports. On a server it does nothing.
// package.json sends a browser's bundler to another file, which fails the build.
export {};
