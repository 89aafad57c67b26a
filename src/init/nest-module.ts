// The NestJS module that `confold init` writes. It is the app's own code from then on.

export const NEST_MODULE = "app-config.module.ts";

/** `specifier` leads from the module to the generated file. */
export function nestModule(specifier: string): string {
  return `import { Global, Module } from "@nestjs/common";
import { load, type LoadedConfig } from ${JSON.stringify(specifier)};

/** The config's token and its type: \`@Inject(AppConfig) config: AppConfig\`. */
export const AppConfig = Symbol("AppConfig");
export type AppConfig = LoadedConfig;

@Global()
@Module({
  providers: [{ provide: AppConfig, useFactory: () => load() }],
  exports: [AppConfig],
})
export class AppConfigModule {}
`;
}
