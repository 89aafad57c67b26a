export {
  readConfigFile,
  readConfigFileAsync,
  type ReadConfigFileOptions,
} from "./sources/read-config-file.js";
export type { Format } from "./formats/parse.js";
export { watch, type LiveConfig, type WatchOptions } from "./reload/watch.js";
export { files, type FilesOptions } from "./sources/files.js";
export { directory, type DirectoryOptions } from "./sources/directory.js";
export { dotenv, type DotenvOptions } from "./sources/dotenv.js";
export { flags, type FlagsOptions, type FlagsSource } from "./sources/flags/flags.js";
export { secretFiles } from "./sources/secret-files.js";
export { text, type TextOptions } from "./sources/text.js";
export { userConfigDir } from "./sources/user-config-dir.js";
export { openHistory, type History, type HistoryOptions, type Version } from "./history/history.js";
export type { Snapshot } from "./history/record.js";
export { readSnapshot, saveSnapshot, type SnapshotOptions } from "./history/snapshot.js";
export type { SavedValue } from "./save/edit-file.js";
export { saveValue, type SaveValueOptions } from "./save/save-value.js";
