// The parts of a Next.js config that the plugin reads or changes. They are written out so that
// confold needs no Next.js, not even for its types.

interface Rewrite {
  source: string;
  destination: string;
}

interface WebpackConfig {
  module: { rules: object[] };
  output: { environment?: object };
}

export interface NextConfig {
  basePath?: string;
  output?: string;
  pageExtensions?: string[];
  rewrites?: () => Promise<Rewrite[] | { beforeFiles?: Rewrite[] }>;
  turbopack?: { rules?: Record<string, unknown> };
  webpack?: ((config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig) | null;
}
